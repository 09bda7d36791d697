// Spreads independent tasks over threads.
#pragma once

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace tartib {

// Calls task(index, thread) for each index below `count`, handing indices out in rising order.
// `thread` is below `threads`, and 0 is the caller's own. After an exception no further task starts,
// and that of the lowest index is rethrown, so the error does not depend on timing.
template <class Task>
void parallel_for(size_t count, unsigned threads, Task&& task) {
  std::atomic<size_t> next{0};
  std::mutex mutex;
  std::exception_ptr error;
  size_t error_index = count;
  auto work = [&](unsigned thread) {
    for (size_t index; (index = next++) < count;) {
      try {
        task(index, thread);
      } catch (...) {
        next = count;
        const std::lock_guard lock(mutex);
        if (index < error_index) error = std::current_exception(), error_index = index;
      }
    }
  };
  std::vector<std::thread> others;
  for (unsigned thread = 1; thread < std::min<size_t>(threads, count); ++thread) {
    others.emplace_back(work, thread);
  }
  work(0);
  for (std::thread& other : others) other.join();
  if (error) std::rethrow_exception(error);
}

}  // namespace tartib
