// Stops long work soon after Ctrl-C, on whatever thread it runs.
#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <exception>

namespace tartib {

constexpr std::chrono::milliseconds kInterruptPeriod{50};

// `poll` throws if the work should stop. It is called at most once a period on each thread.
void set_interrupt_poll(void (*poll)());

// Throws if the work should stop. It costs a reading of the clock.
void check_interrupt();
// The same, for the `step`th turn of a loop that is too tight for that.
inline void check_interrupt(size_t step) {
  if (step % 256 == 255) check_interrupt();
}

// Threads that work on one call. Only the caller's polls, and the others throw what it threw.
class Team {
 public:
  // Makes the calling thread a member for as long as it lives. One that is in a team already stays in that.
  class Member {
   public:
    Member(Team& team, bool polls);
    Member(const Member&) = delete;
    ~Member();

    Team& team() const;

   private:
    bool joined_;
  };

 private:
  friend void check_interrupt();

  std::atomic<bool> stopped_{false};
  std::exception_ptr reason_;
};

}  // namespace tartib
