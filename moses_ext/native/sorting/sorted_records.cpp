#include "sorting/sorted_records.hpp"

#include <algorithm>
#include <utility>

namespace tartib {
namespace {

// A reader decodes half a block of each run to find its start; ranges are long enough to make up for it.
constexpr size_t kRangeBlocksPerRun = 6;

// A saved file ends in the list of its pages, and this.
struct Footer {
  uint64_t offset, size;
};

}  // namespace

void SortedRecords::save(const std::function<void(std::string_view)>& sink) const {
  uint64_t written = 0;
  const auto append = [&](std::string_view bytes) {
    sink(bytes);
    return std::exchange(written, written + bytes.size());
  };
  RunWriter run(append, block_bytes_);
  for (SortedReader reader = read(); reader.next();) run.add(reader.record(), reader.count());
  const std::string pages = encode_extents(run.finish());
  const Footer footer{append(pages), pages.size()};
  sink({reinterpret_cast<const char*>(&footer), sizeof footer});
}

SortedRecords SortedRecords::load(const std::string& path) {
  const auto file = std::make_shared<InputFile>(path);
  Footer footer;
  file->read(file->size() - sizeof footer, &footer, sizeof footer);
  SortedRecords records;
  records.runs_.push_back({file, read_extents(*file, footer.offset, footer.size)});
  return records;
}

SortedRecords SortedRecords::join(Span<const SortedRecords*> parts) {
  SortedRecords all;
  for (const SortedRecords* part : parts) {
    all.runs_.insert(all.runs_.end(), part->runs_.begin(), part->runs_.end());
  }
  return all;
}

// Merges the blocks of all runs by their first records, and cuts at even steps.
std::vector<RecordRange> SortedRecords::split(
    const std::function<std::string_view(std::string_view)>& group) const {
  std::vector<RunBlocks> heap;
  for (const Run& run : runs_) {
    if (!run.pages.empty()) heap.emplace_back(run, "");
  }
  const auto later = [](const RunBlocks& a, const RunBlocks& b) {
    return a.current().first > b.current().first;
  };
  std::make_heap(heap.begin(), heap.end(), later);
  std::vector<RecordRange> ranges(1);
  for (size_t passed = 0; !heap.empty(); ++passed) {
    std::pop_heap(heap.begin(), heap.end(), later);
    RunBlocks& least = heap.back();
    if (passed >= kRangeBlocksPerRun * runs_.size()) {
      if (const std::string cut(group(least.current().first)); cut > ranges.back().from) {
        ranges.back().to = cut;
        ranges.push_back({cut, ""});
        passed = 0;
      }
    }
    least.advance();
    least.done() ? heap.pop_back() : std::push_heap(heap.begin(), heap.end(), later);
  }
  return ranges;
}

}  // namespace tartib
