#include "sorting/sorter.hpp"

#include <algorithm>
#include <utility>

#include "base/parallel.hpp"

namespace tartib {
namespace {

// A reader holds one block of each run, so more runs than this are first merged into fewer.
constexpr size_t kMaxRuns = 128;
// A reader decodes half a block of each run to find its start; ranges are long enough to make up for it.
constexpr size_t kRangeBlocksPerRun = 6;

// The `index`th of `parts` nearly equal parts.
template <class T>
Span<T> part_of(const std::vector<T>& all, size_t index, size_t parts) {
  const size_t begin = all.size() * index / parts, end = all.size() * (index + 1) / parts;
  return {all.data() + begin, end - begin};
}

}  // namespace

Sorter::Sorter(size_t memory, unsigned threads, std::string scratch)
    : memory_(memory),
      batch_bytes_(std::clamp<size_t>(memory / threads / 16, 256, 1 << 20)),
      block_bytes_(std::clamp<size_t>(memory / threads / kMaxRuns / 32, 256, 1 << 14)),
      threads_(threads),
      scratch_(std::move(scratch)),
      lanes_(threads),
      file_(std::make_unique<RunFile>(scratch_)) {}

void Sorter::submit(RecordBatch& batch) {
  RecordBatch exact = batch;  // a copy has no spare capacity
  batch.bytes.clear();
  batch.records = 0;
  const std::lock_guard lock(submitting_);
  held_ += exact.memory();
  batches_.push_back(std::move(exact));
  if (held_ + 2 * threads_ * batch_bytes_ >= memory_) spill();
}

void Sorter::spill() {
  const std::vector<RecordBatch> batches = std::exchange(batches_, {});
  held_ = 0;
  const size_t first = runs_.size(), parts = std::min<size_t>(threads_, batches.size());
  runs_.resize(first + parts);
  parallel_for(parts, threads_, [&](size_t part, unsigned) {
    RunWriter run(*file_, block_bytes_);
    sort_batches(part_of(batches, part, parts), run);
    runs_[first + part] = run.finish();
  });
}

void Sorter::finish() {
  for (Lane& lane : lanes_) {
    if (lane.batch.records) batches_.push_back(std::move(lane.batch));
  }
  lanes_.clear();
  spill();
  while (runs_.size() > kMaxRuns) merge_runs();
}

void Sorter::merge_runs() {
  auto file = std::make_unique<RunFile>(scratch_);
  std::vector<Run> merged(std::max((runs_.size() - 1) / kMaxRuns + 1, std::min<size_t>(threads_, kMaxRuns)));
  parallel_for(merged.size(), threads_, [&](size_t part, unsigned) {
    RunWriter run(*file, block_bytes_);
    for (SortedReader reader(file_->file, part_of(runs_, part, merged.size()), {}); reader.next();) {
      run.add(reader.record(), reader.count());
    }
    merged[part] = run.finish();
  });
  file_ = std::move(file);
  runs_ = std::move(merged);
}

std::vector<RecordRange> Sorter::split(const std::function<std::string_view(std::string_view)>& group) const {
  std::vector<std::string_view> firsts;
  for (const Run& run : runs_) {
    for (const RunBlock& block : run) firsts.push_back(block.first);
  }
  std::sort(firsts.begin(), firsts.end());
  std::vector<RecordRange> ranges(1);
  const size_t step = kRangeBlocksPerRun * runs_.size();
  for (size_t i = step; i < firsts.size(); i += step) {
    const std::string cut(group(firsts[i]));
    if (cut <= ranges.back().from) continue;
    ranges.back().to = cut;
    ranges.push_back({cut, ""});
  }
  return ranges;
}

}  // namespace tartib
