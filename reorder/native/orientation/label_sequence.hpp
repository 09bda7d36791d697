// The labels of a target phrase as a few bytes, and as microtags (Mehay and Brew 2012, section 5).
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "chart/span_labels.hpp"
#include "sorting/record.hpp"

namespace tartib {

// A code is the number of labels, their ids, then their lengths, none of which is 0. Without the lengths
// it is the code of the collapsed sequence, which phrases of different lengths share.
class SequenceCode {
 public:
  explicit SequenceCode(const SpanLabels& labels)
      : labels_(labels), bytes_(bytes_for(labels.label_count())) {}

  void put(std::string& record, Span<Label> sequence) const {
    put_fixed(record, sequence.size(), 1);
    for (const Label label : sequence) put_fixed(record, label.id, bytes_);
    for (const Label label : sequence) put_fixed(record, label.length, 1);
  }

  // The code that `record` begins with, and its collapsed part.
  std::string_view front(std::string_view record) const {
    return record.substr(0, 1 + record[0] * (bytes_ + 1));
  }
  std::string_view collapsed(std::string_view record) const {
    return record.substr(0, 1 + record[0] * bytes_);
  }

  // Calls visit(label, mark) for each word: `NP` over three words is `NP(`, `NP+`, `NP)`, and over one it
  // has no mark. No label ends in `(`, so reading from the left tells a mark from a label's own last
  // character.
  template <class Visit>
  void for_each_microtag(std::string_view code, Visit&& visit) const {
    const std::string_view lengths = code.substr(collapsed(code).size());
    code.remove_prefix(1);
    for (const int length : lengths) {
      const std::string_view label = labels_.text(take_fixed(code, bytes_));
      for (int word = 1; word <= length; ++word) {
        visit(label, length == 1 ? "" : word == 1 ? "(" : word == length ? ")" : "+");
      }
    }
  }

 private:
  const SpanLabels& labels_;
  unsigned bytes_;
};

}  // namespace tartib
