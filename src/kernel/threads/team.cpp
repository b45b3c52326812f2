#include "threads/team.hpp"

#include <pthread.h>

#include <chrono>
#include <new>
#include <utility>
#include <vector>

namespace boxwise {
namespace {

// A shorter wait answers Ctrl-C and the time limit sooner, and takes the interpreter's lock more often.
constexpr std::chrono::milliseconds WATCH_INTERVAL(10);

using ThreadBody = std::function<void()>;

void* call_body(void* body) {
  (*static_cast<ThreadBody*>(body))();
  return nullptr;
}

// Starts as many threads as the system gives. std::thread cannot set a stack size, and deep trees need one.
std::vector<pthread_t> start_threads(std::vector<ThreadBody>& bodies, size_t stack_bytes) {
  std::vector<pthread_t> handles;
  handles.reserve(bodies.size());
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stack_bytes);
  for (ThreadBody& body : bodies) {
    pthread_t handle;
    const int error = pthread_create(&handle, &attributes, call_body, &body);
    if (error)
      break;
    handles.push_back(handle);
  }
  pthread_attr_destroy(&attributes);
  return handles;
}

}  // namespace

void Team::run(size_t threads, size_t stack_bytes, const std::function<void(size_t)>& task,
               const std::function<void()>& watch) {
  std::vector<ThreadBody> bodies;
  for (size_t index = 0; index < threads; index++) {
    bodies.push_back([&, index] {
      call_and_keep_error([&] { task(index); });
      halt();
      std::lock_guard guard(lock_);
      running_--;
      changed_.notify_all();
    });
  }
  claims.release_all();

  // The lock is held from before the start, so that no thread ends or meets until all are counted.
  std::unique_lock guard(lock_);
  const std::vector<pthread_t> handles = start_threads(bodies, stack_bytes);
  running_ = handles.size();
  while (!changed_.wait_for(guard, WATCH_INTERVAL, [&] { return running_ == 0; })) {
    guard.unlock();
    call_and_keep_error(watch);
    guard.lock();
  }
  guard.unlock();

  for (pthread_t handle : handles)
    pthread_join(handle, nullptr);
  halted_ = false;
  if (handles.empty())
    throw std::bad_alloc();
  const std::exception_ptr error = std::exchange(first_error_, nullptr);
  if (error)
    std::rethrow_exception(error);
}

void Team::call_and_keep_error(const std::function<void()>& action) {
  try {
    action();
  } catch (const Stopped&) {
    // This is how a halted task ends.
  } catch (...) {
    halt();
    std::lock_guard guard(lock_);
    if (!first_error_)
      first_error_ = std::current_exception();
  }
}

void Team::meet(const std::function<void()>& chore) {
  std::unique_lock guard(lock_);
  const size_t meeting = meetings_held_;
  waiting_++;
  changed_.wait(guard, [&] { return meetings_held_ != meeting || waiting_ >= running_; });
  if (meetings_held_ != meeting)
    return;

  // The lock is let go for the chore, so that `watch` goes on. The others stay, since the meeting is not over.
  waiting_ = 0;
  guard.unlock();
  std::exception_ptr error;
  try {
    chore();
  } catch (...) {
    error = std::current_exception();
  }
  guard.lock();
  meetings_held_++;
  changed_.notify_all();
  if (error)
    std::rethrow_exception(error);
}

}  // namespace boxwise
