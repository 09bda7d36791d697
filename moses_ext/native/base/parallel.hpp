// Spreads independent tasks over threads.
#pragma once

#include <algorithm>
#include <atomic>
#include <exception>
#include <future>
#include <mutex>
#include <vector>

#include "base/interrupt.hpp"

namespace tartib {

// Calls task(index, thread) for each index below `count`, handing indices out in rising order.
// `thread` is below `threads`, and 0 is the caller's own. After an exception no further task starts,
// and that of the lowest index is rethrown, so the error does not depend on timing. An interrupt comes
// between tasks, or wherever they check for one.
template <class Task>
void parallel_for(size_t count, unsigned threads, Task&& task) {
  std::atomic<size_t> next{0};
  std::mutex mutex;
  std::exception_ptr error;
  size_t error_index = count;
  const auto fail = [&](size_t index) {
    next = count;
    const std::lock_guard lock(mutex);
    if (!error || index < error_index) error = std::current_exception(), error_index = index;
  };
  const auto work = [&](unsigned thread) {
    size_t index = count;
    try {
      // The check comes first, so that no index is taken and then left out: later tasks may wait for it.
      for (; check_interrupt(), (index = next++) < count; index = count) task(index, thread);
    } catch (...) {
      fail(index);
    }
  };

  Team own;
  const Team::Member caller(own, true);
  std::vector<std::future<void>> others;
  for (unsigned thread = 1; thread < std::min<size_t>(threads, count); ++thread) {
    others.push_back(std::async(std::launch::async, [&work, &team = caller.team(), thread] {
      const Team::Member member(team, false);
      work(thread);
    }));
  }
  work(0);
  for (const std::future<void>& other : others) {
    try {
      while (other.wait_for(kInterruptPeriod) != std::future_status::ready) check_interrupt();
    } catch (...) {
      fail(count);
      other.wait();
    }
  }
  if (error) std::rethrow_exception(error);
}

}  // namespace tartib
