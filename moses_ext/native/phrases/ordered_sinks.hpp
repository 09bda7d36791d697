// Lets numbered tasks write to several sinks, each in the order of the numbers.
#pragma once

#include <condition_variable>
#include <mutex>
#include <string>
#include <vector>

#include "base/span.hpp"
#include "text/lines.hpp"

namespace tartib {

// While one task compresses its part of a table, the others go on scoring, or write other tables.
class OrderedSinks {
 public:
  explicit OrderedSinks(Span<Sink> sinks) : sinks_(sinks), turns_(sinks.size()) {}

  // Waits for the earlier tasks. There is one text for each sink.
  void write(size_t task, Span<std::string> texts) {
    for (size_t sink = 0; sink < sinks_.size(); ++sink) {
      std::unique_lock lock(mutex_);
      changed_.wait(lock, [&] { return abandoned_ || turns_[sink] == task; });
      if (abandoned_) return;
      lock.unlock();
      sinks_[sink](texts[sink]);
      lock.lock();
      ++turns_[sink];
      changed_.notify_all();
    }
  }

  // For a task that fails, and so will never take its turn.
  void abandon() {
    const std::lock_guard lock(mutex_);
    abandoned_ = true;
    changed_.notify_all();
  }

 private:
  Span<Sink> sinks_;
  std::vector<size_t> turns_;
  bool abandoned_ = false;
  std::mutex mutex_;
  std::condition_variable changed_;
};

}  // namespace tartib
