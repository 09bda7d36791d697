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
  // Compressed bytes depend on where the input is cut, so it is cut at this size and not where tasks end.
  static constexpr size_t kBlockBytes = 1 << 19;

  explicit OrderedSinks(Span<Sink> sinks) : sinks_(sinks), turns_(sinks.size()), blocks_(sinks.size()) {}

  // Waits for the earlier tasks. There is one text for each sink.
  void write(size_t task, Span<std::string> texts) {
    for (size_t sink = 0; sink < sinks_.size(); ++sink) {
      std::unique_lock lock(mutex_);
      changed_.wait(lock, [&] { return abandoned_ || turns_[sink] == task; });
      if (abandoned_) return;
      lock.unlock();
      write_blocks(sink, texts[sink]);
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

  void finish() const {
    for (size_t sink = 0; sink < sinks_.size(); ++sink) sinks_[sink](blocks_[sink]);
  }

 private:
  void write_blocks(size_t sink, std::string_view text) {
    for (std::string& block = blocks_[sink]; !text.empty();) {
      const std::string_view part = text.substr(0, kBlockBytes - block.size());
      text.remove_prefix(part.size());
      block += part;
      if (block.size() < kBlockBytes) return;
      sinks_[sink](block);
      block.clear();
    }
  }

  Span<Sink> sinks_;
  std::vector<size_t> turns_;
  std::vector<std::string> blocks_;
  bool abandoned_ = false;
  std::mutex mutex_;
  std::condition_variable changed_;
};

}  // namespace tartib
