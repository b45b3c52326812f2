#include "team.hpp"

#include <pthread.h>

#include <chrono>
#include <exception>
#include <new>
#include <vector>

namespace boxwise {

void Team::run(size_t threads, size_t stack_bytes, const std::function<void(size_t)>& task,
               const std::function<void()>& watch) {
  std::exception_ptr error;
  auto guarded = [&](auto&& work) {
    try {
      work();
    } catch (const Stopped&) {
    } catch (...) {
      halt();
      std::lock_guard guard(lock_);
      if (!error) error = std::current_exception();
    }
  };
  std::vector<std::function<void()>> bodies;
  for (size_t index = 0; index < threads; index++) {
    bodies.push_back([&, index] {
      guarded([&] { task(index); });
      halt();
      std::lock_guard guard(lock_);
      running_--, changed_.notify_all();
    });
  }
  for (auto& mark : claims_) mark.store(0, std::memory_order_relaxed);

  // std::thread cannot set a stack size, and deep trees need one.
  pthread_attr_t attributes;
  pthread_attr_init(&attributes), pthread_attr_setstacksize(&attributes, stack_bytes);
  auto start = [](void* body) -> void* { return (*static_cast<std::function<void()>*>(body))(), nullptr; };
  std::vector<pthread_t> handles(threads);
  std::unique_lock guard(lock_);
  while (running_ < threads && !pthread_create(&handles[running_], &attributes, start, &bodies[running_])) running_++;
  pthread_attr_destroy(&attributes);
  handles.resize(running_);

  while (!changed_.wait_for(guard, std::chrono::milliseconds(10), [&] { return running_ == 0; })) {
    guard.unlock(), guarded(watch), guard.lock();
  }
  guard.unlock();
  for (pthread_t handle : handles) pthread_join(handle, nullptr);
  halted_ = false;
  if (handles.empty()) throw std::bad_alloc();
  if (error) std::rethrow_exception(error);
}

void Team::meet(const std::function<void()>& chore) {
  std::unique_lock guard(lock_);
  size_t meeting = meetings_;
  waiting_++;
  changed_.wait(guard, [&] { return meetings_ != meeting || waiting_ >= running_; });
  if (meetings_ != meeting) return;
  // The lock is let go for the chore, so that `watch` goes on. The others stay: the meeting is not over.
  waiting_ = 0;
  guard.unlock();
  std::exception_ptr error;
  try {
    chore();
  } catch (...) {
    error = std::current_exception();
  }
  guard.lock();
  meetings_++, changed_.notify_all();
  if (error) std::rethrow_exception(error);
}

}  // namespace boxwise
