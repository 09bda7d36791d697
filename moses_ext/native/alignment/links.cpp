#include "alignment/links.hpp"

#include <algorithm>
#include <iterator>
#include <set>
#include <utility>

#include "text/numbers.hpp"
#include "text/words.hpp"

namespace tartib::alignment {
namespace {

// Target, then source: symal visits links in this order, and its result depends on that.
using Point = std::pair<int64_t, int64_t>;
using Points = std::set<Point>;

class LinkWriter {
 public:
  explicit LinkWriter(const Sink& sink) : sink_(sink) {}

  void add(Point point) {
    if (!text_.empty() && text_.back() != '\n') text_ += ' ';
    append_integer(text_, point.second);
    append_integer(text_ += '-', point.first);
  }
  void end_line() {
    if ((text_ += '\n').size() >= 1 << 20) flush();
  }
  void flush() { sink_(std::exchange(text_, {})); }

 private:
  const Sink& sink_;
  std::string text_;
};

Points read_points(const LineReader& lines, std::string_view line) {
  Points points;
  for_each_word(line, [&](std::string_view link) {
    uint32_t source, target;
    if (!parse_link(link, source, target)) {
      throw lines.error(quoted(link) + " is not a link", "write each as source-target, like 0-0 2-1");
    }
    points.emplace(target, source);
  });
  return points;
}

// Koehn, Och and Marcu (2003): from the intersection towards the union.
Points grow(const Points& forward, const Points& reverse, const Heuristic& heuristic) {
  static constexpr Point kSteps[] = {{-1, 0}, {0, -1}, {1, 0}, {0, 1}, {-1, -1}, {-1, 1}, {1, -1}, {1, 1}};
  Points accepted;
  std::set<int64_t> targets, sources;
  const auto uncovered = [&](Point point) {
    return !targets.count(point.first) + !sources.count(point.second);
  };
  const auto accept = [&](Point point) {
    accepted.insert(point);
    targets.insert(point.first);
    sources.insert(point.second);
  };

  std::vector<Point> disputed;
  std::set_symmetric_difference(forward.begin(), forward.end(), reverse.begin(), reverse.end(),
                                std::back_inserter(disputed));
  for (const Point& point : forward) {
    if (reverse.count(point)) accept(point);
  }
  for (size_t size = 0; size != accepted.size();) {
    size = accepted.size();
    for (const auto& [target, source] : accepted) {  // also visits what is added further on
      const auto near = std::lower_bound(disputed.begin(), disputed.end(), Point{target - 1, 0});
      const auto far =
          std::find_if(near, disputed.end(), [last = target + 1](Point p) { return p.first > last; });
      for (const auto& [down, right] : Span<Point>(kSteps, heuristic.diagonal ? 8 : 4)) {
        const Point point{target + down, source + right};
        if (std::find(near, far, point) != far && uncovered(point)) accept(point);
      }
    }
  }
  if (!heuristic.final) return accepted;
  for (const Points* points : {&forward, &reverse}) {
    for (const Point& point : *points) {
      if (uncovered(point) >= (heuristic.both ? 2 : 1)) accept(point);
    }
  }
  return accepted;
}

void write_joined(const Points& forward, const Points& reverse, const Heuristic& heuristic,
                  LinkWriter& writer) {
  const Method method = heuristic.method;
  if (method == Method::kGrow || method == Method::kTargetToSource) {
    for (const Point& point : method == Method::kGrow ? grow(forward, reverse, heuristic) : forward) {
      writer.add(point);
    }
    return;
  }
  std::vector<Point> by_source(reverse.begin(), reverse.end());
  std::stable_sort(by_source.begin(), by_source.end(), [](Point a, Point b) { return a.second < b.second; });
  for (const Point& point : by_source) {
    if (method != Method::kIntersect || forward.count(point)) writer.add(point);
  }
  if (method != Method::kUnion) return;
  for (const Point& point : forward) {
    if (!reverse.count(point)) writer.add(point);
  }
}

// A tie goes to the later position, and so to a link rather than to none.
Position commonest(std::vector<Position>& votes) {
  std::sort(votes.begin(), votes.end());
  Position best = kUnlinked;
  for (size_t i = 0, run = 0, longest = 0; i < votes.size(); ++i) {
    run = i > 0 && votes[i] == votes[i - 1] ? run + 1 : 1;
    if (run >= longest) best = votes[i], longest = run;
  }
  return best;
}

}  // namespace

void write_consensus(const Corpus& generated, bool generated_is_source,
                     const std::vector<const Sample*>& samples, const Sink& sink) {
  LinkWriter writer(sink);
  std::vector<Span<Position>> links;
  std::vector<Position> votes;
  for (size_t sentence = 0; sentence < generated.size(); ++sentence) {
    const size_t size = generated[sentence].size();
    links.clear();
    for (const Sample* sample : samples) links.push_back(sample->scan(generated.start(sentence), size));
    for (size_t j = 0; j < size; ++j) {
      votes.clear();
      for (const Span<Position>& of_sample : links) votes.push_back(of_sample[j]);
      const Position i = commonest(votes);
      if (i != kUnlinked) writer.add(generated_is_source ? Point(i, j) : Point(j, i));
    }
    writer.end_line();
  }
  writer.flush();
}

void symmetrize(LineReader forward, LineReader reverse, const Heuristic& heuristic, const Sink& sink) {
  LinkWriter writer(sink);
  for (std::string_view first, second; forward.next(first) + reverse.next(second) > 0;) {
    if (forward.number() != reverse.number()) {
      while (forward.next(first) || reverse.next(second)) continue;
      throw input_error(reverse.name(), std::min(forward.number(), reverse.number()) + 1,
                        "has " + std::to_string(reverse.number()) + " lines, but " + forward.name() +
                            " has " + std::to_string(forward.number()),
                        "the files must have one line for each sentence");
    }
    write_joined(read_points(forward, first), read_points(reverse, second), heuristic, writer);
    writer.end_line();
  }
  writer.flush();
}

}  // namespace tartib::alignment
