#include "orientation/label_model.hpp"

#include "phrases/orientation.hpp"
#include "text/numbers.hpp"

namespace tartib {
namespace {

constexpr size_t kWriteBytes = 1 << 20;
// The weight of the prior, in instances: as much as Moses adds to a lexicalised MSD model in all.
constexpr double kPriorWeight = 1.5;

constexpr char kDiscontinuous = 2, kMsdSize = 3;
using Distributions = std::array<double, 2 * kMsdSize>;

char msd(Orientation orientation) { return std::min<char>(orientation, kDiscontinuous); }

// p(o) = (c(o) + w prior(o)) / (c + w), in each direction.
Distributions smoothed(const OrientationCounts& counts, const Distributions& prior) {
  const double total = counts[kMonotone] + counts[kSwap] + counts[kDiscontinuous];
  Distributions result;
  for (size_t i = 0; i < result.size(); ++i)
    result[i] = (counts[i] + kPriorWeight * prior[i]) / (total + kPriorWeight);
  return result;
}

void append_scores(std::string& text, const Distributions& scores) {
  text += " |||";
  for (const double score : scores) append_general(text += ' ', score);
  text += '\n';
}

// The record of a sum is 0, its kind, and two indices.
enum Sum : char { kTotal, kRequests, kInstances, kWords };
const std::string kAfterSums = "\1";

LabelSums read_sums(const SortedRecords& events) {
  LabelSums sums;
  for (SortedReader sum = events.read({"", kAfterSums}); sum.next();) {
    const size_t kind = sum.record()[1], i = sum.record()[2], j = sum.record()[3];
    if (kind == kTotal) {
      sums.totals[i] = sum.count();
    } else if (kind == kRequests) {
      sums.requests = sum.count();
    } else {
      sums.tallies[i].resize(std::max(sums.tallies[i].size(), j + 1));
      (kind == kInstances ? sums.tallies[i][j].instances : sums.tallies[i][j].words) = sum.count();
    }
  }
  return sums;
}

}  // namespace

LabelModel::LabelModel(const AlignedCorpus& corpus, const SpanLabels& labels, bool supertags, const Job& job)
    : labels_(labels), supertags_(supertags), code_(labels), events_(job.sorter()), workspaces_(job.threads) {
  if (&labels.corpus() != &corpus.target()) {
    throw input_error(corpus.target().name(), 0, "the labels were made for another Corpus",
                      "make them for the target of the aligned corpus");
  }
}

void LabelModel::observe(const AlignmentGrid& grid, const PhrasePair& pair, std::string& note,
                         unsigned thread) {
  Workspace& workspace = workspaces_[thread];
  if (supertags_) {
    labels_.supertags(grid.sentence(), pair.target.first, pair.target.last + 1, workspace.sequence);
  } else {
    labels_.labels(grid.sentence(), pair.target.first, pair.target.last + 1, workspace.sequence);
  }
  const size_t start = note.size(), label_count = workspace.sequence.size();
  code_.put(note, workspace.sequence);

  const bool whole_sentence = pair.target.size() == grid.target_size();
  std::vector<PhraseTally>& tallies = workspace.tallies[whole_sentence];
  if (tallies.size() <= label_count) tallies.resize(label_count + 1);
  ++tallies[label_count].instances;
  tallies[label_count].words += pair.target.size();

  // Such a phrase has no neighbour, so it says nothing about order. Counted, the entries of a dictionary
  // would make a label like N look always monotone.
  if (whole_sentence) return;
  const char backward = msd(backward_orientation(grid, pair, false)),
             forward = kMsdSize + msd(forward_orientation(grid, pair));
  ++workspace.totals[backward];
  ++workspace.totals[forward];
  workspace.record = code_.collapsed(std::string_view(note).substr(start));
  events_.add(workspace.record += {'\0', backward, forward}, 1, thread);
}

SortedRecords LabelModel::finish() {
  const auto add = [&](Sum kind, size_t i, size_t j, uint64_t count) {
    events_.add(std::string{'\0', kind, static_cast<char>(i), static_cast<char>(j)}, count);
  };
  for (const Workspace& workspace : workspaces_) {
    for (size_t i = 0; i < workspace.totals.size(); ++i) add(kTotal, i, 0, workspace.totals[i]);
    add(kRequests, 0, 0, workspace.requests);
    for (size_t whole = 0; whole < workspace.tallies.size(); ++whole) {
      for (size_t labels = 0; labels < workspace.tallies[whole].size(); ++labels) {
        add(kInstances, whole, labels, workspace.tallies[whole][labels].instances);
        add(kWords, whole, labels, workspace.tallies[whole][labels].words);
      }
    }
  }
  return events_.finish();
}

LabelSums write_label_table(const SpanLabels& labels, const SortedRecords& events, const Sink& sink) {
  const SequenceCode code(labels);
  const LabelSums sums = read_sums(events);
  Distributions uniform;
  uniform.fill(1.0 / kMsdSize);
  const Distributions prior = smoothed(sums.totals, uniform);

  // Moses labels an unknown word UNK. The source field is empty, and its space must be there.
  std::string text = " ||| UNK", collapsed;
  append_scores(text, prior);
  OrientationCounts counts{};
  for (SortedReader event = events.read({kAfterSums, ""}); event.next();) {
    if (const std::string_view key = code.collapsed(event.record()); key != collapsed) {
      collapsed = key;
      counts = {};
    }
    if (const std::string_view rest = event.record().substr(collapsed.size()); rest[0] == 0) {
      counts[rest[1]] += event.count();
      counts[rest[2]] += event.count();
      continue;
    }
    text += " |||";
    code.for_each_microtag(event.record(), [&](std::string_view label, std::string_view mark) {
      text.append(" ").append(label).append(mark);
    });
    append_scores(text, smoothed(counts, prior));
    if (text.size() >= kWriteBytes) sink(text), text.clear();
  }
  sink(text);
  return sums;
}

}  // namespace tartib
