#include "sorting/sorter.hpp"

#include <algorithm>
#include <utility>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "base/parallel.hpp"

namespace tartib {
namespace {

// A reader holds one block of each run, so more runs than this are first merged into fewer.
constexpr size_t kMaxRuns = 128;
// A range has 6 blocks of each run. The text made of it is some 15 times as long, and its string may double.
constexpr size_t kBlocksInMemoryPerRun = 192;

// glibc keeps freed batches for later, where they would count against the next step's memory.
void return_freed_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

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
      block_bytes_(std::clamp<size_t>(memory / threads / kMaxRuns / kBlocksInMemoryPerRun, 256, 1 << 14)),
      threads_(threads),
      scratch_(std::move(scratch)),
      lanes_(threads),
      file_(std::make_shared<ScratchFile>(scratch_)) {}

void Sorter::submit(RecordBatch batch) {
  // Another thread may be spilling, which takes too long to wait for without checking.
  std::unique_lock lock(submitting_, std::defer_lock);
  while (!lock.try_lock_until(std::chrono::system_clock::now() + kInterruptPeriod)) check_interrupt();
  held_ += batch.memory();
  batches_.push_back(std::move(batch));
  if (held_ + 2 * threads_ * batch_bytes_ >= memory_) spill();
}

void Sorter::spill() {
  const std::vector<RecordBatch> batches = std::exchange(batches_, {});
  held_ = 0;
  const size_t first = runs_.size(), parts = std::min<size_t>(threads_, batches.size());
  runs_.resize(first + parts);
  parallel_for(parts, threads_, [&](size_t part, unsigned) {
    runs_[first + part] =
        write_run([&](RunWriter& run) { sort_batches(part_of(batches, part, parts), run); });
  });
}

SortedRecords Sorter::finish() {
  for (Lane& lane : lanes_) {
    if (lane.batch.memory()) batches_.push_back(lane.batch.take());
  }
  lanes_.clear();
  spill();
  while (runs_.size() > kMaxRuns) merge_runs();
  file_.reset();
  return_freed_memory();
  return {std::move(runs_), block_bytes_};
}

void Sorter::merge_runs() {
  file_ = std::make_shared<ScratchFile>(scratch_);
  std::vector<Run> merged(std::max((runs_.size() - 1) / kMaxRuns + 1, std::min<size_t>(threads_, kMaxRuns)));
  parallel_for(merged.size(), threads_, [&](size_t part, unsigned) {
    merged[part] = write_run([&](RunWriter& run) {
      for (SortedReader reader(part_of(runs_, part, merged.size()), {}); reader.next();) {
        run.add(reader.record(), reader.count());
      }
    });
  });
  runs_ = std::move(merged);
}

// Any number of threads may write their runs to the one file.
Run Sorter::write_run(const std::function<void(RunWriter&)>& fill) {
  RunWriter run(
      [this](std::string_view bytes) {
        const std::lock_guard lock(appending_);
        file_->append(bytes.data(), bytes.size());
        return file_->size() - bytes.size();
      },
      block_bytes_);
  fill(run);
  return {file_, run.finish()};
}

}  // namespace tartib
