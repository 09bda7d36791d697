// p(orientation | labels): bidirectional MSD over the labels of the target phrase (Mehay and Brew 2012,
// section 3).
#pragma once

#include <array>
#include <string>
#include <vector>

#include "orientation/label_sequence.hpp"
#include "phrases/grid.hpp"
#include "phrases/job.hpp"

namespace tartib {

// Phrase instances, and the target words in them.
struct PhraseTally {
  uint64_t instances = 0, words = 0;
};

// Monotone, swap and discontinuous: backward, then forward.
using OrientationCounts = std::array<uint64_t, 6>;

// Gathers the events that the model is estimated from. Threads may observe and request at once, each under
// its own number.
class LabelModel {
 public:
  // With `supertags`, every word has a label of its own. `labels` must outlive the model.
  LabelModel(const AlignedCorpus& corpus, const SpanLabels& labels, bool supertags, const Job& job);

  const SequenceCode& code() const { return code_; }

  // Counts the orientations of one phrase instance, and appends the code of its labels to `note`.
  void observe(const AlignmentGrid& grid, const PhrasePair& pair, std::string& note, unsigned thread);
  // Asks for a line in the table.
  void request(std::string_view code, unsigned thread) {
    ++workspaces_[thread].requests;
    events_.add(code, 1, thread);
  }

  // What it observed and was asked for. Call it once, at the end.
  SortedRecords finish();

 private:
  struct Workspace {
    std::vector<Label> sequence;
    std::string record;
    OrientationCounts totals{};
    uint64_t requests = 0;
    std::array<std::vector<PhraseTally>, 2> tallies;
  };

  const SpanLabels& labels_;
  bool supertags_;
  SequenceCode code_;
  // A count is a collapsed code, a 0 and two columns. So it sorts just before the requests that need it.
  // No code begins with 0, which marks the sums.
  Sorter events_;
  PerThread<Workspace> workspaces_;
};

struct LabelSums {
  OrientationCounts totals{};
  uint64_t requests = 0;
  // By number of labels: of the phrases within sentences, then of those that are their whole target sentence.
  std::array<std::vector<PhraseTally>, 2> tallies;
};

// Writes ` ||| NP( NP) ||| p1 ... p6` for UNK and for each requested sequence. `events` are those of all the
// parts of one model.
LabelSums write_label_table(const SpanLabels& labels, const SortedRecords& events, const Sink& sink);

}  // namespace tartib
