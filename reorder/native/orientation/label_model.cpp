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
Distributions smoothed(const std::array<uint64_t, 2 * kMsdSize>& counts, const Distributions& prior) {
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

void LabelModel::write(const Sink& sink) {
  Counts totals{};
  for (const Workspace& workspace : workspaces_) {
    for (size_t i = 0; i < totals.size(); ++i) totals[i] += workspace.totals[i];
  }
  Distributions uniform;
  uniform.fill(1.0 / kMsdSize);
  const Distributions prior = smoothed(totals, uniform);

  // Moses labels an unknown word UNK. The source field is empty, and its space must be there.
  std::string text = " ||| UNK", collapsed;
  append_scores(text, prior);
  Counts counts{};
  events_.finish();
  for (SortedReader event = events_.read(); event.next();) {
    if (const std::string_view key = code_.collapsed(event.record()); key != collapsed) {
      collapsed = key;
      counts = {};
    }
    if (const std::string_view rest = event.record().substr(collapsed.size()); rest[0] == 0) {
      counts[rest[1]] += event.count();
      counts[rest[2]] += event.count();
      continue;
    }
    text += " |||";
    code_.for_each_microtag(event.record(), [&](std::string_view label, std::string_view mark) {
      text.append(" ").append(label).append(mark);
    });
    append_scores(text, smoothed(counts, prior));
    if (text.size() >= kWriteBytes) sink(text), text.clear();
  }
  sink(text);
}

std::vector<PhraseTally> LabelModel::tallies(bool whole_sentences) const {
  std::vector<PhraseTally> sums;
  for (const Workspace& workspace : workspaces_) {
    const std::vector<PhraseTally>& part = workspace.tallies[whole_sentences];
    sums.resize(std::max(sums.size(), part.size()));
    for (size_t i = 0; i < part.size(); ++i) {
      sums[i].instances += part[i].instances;
      sums[i].words += part[i].words;
    }
  }
  return sums;
}

}  // namespace tartib
