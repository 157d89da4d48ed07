#pragma once

#include <map>
#include <mutex>

#include "platform/process.h"
#include "platform/worker.h"

namespace trimpot {

/// The pool of worker processes behind every front end. It has as many as there are `Client`s at once. Any thread may
/// use it, and so may a forked child, which gets workers of its own. Its end kills them.
class Engine {
 public:
  /// `program` is the `trimpot` command.
  explicit Engine(std::string program) : program_(std::move(program)) {}

  const std::string& program() const { return program_; }
  /// Whether any client is at work.
  bool isBusy();

  /// Lets the workers that no client has unload their plugins and end.
  void restart(const Supervision& supervision = {}) { endWorkers(supervision, false); }
  /// The same for good, and for paused clients too. It waits for no client: one at work ends its worker afterwards.
  void close(const Supervision& supervision = {});
  bool isClosed() const { return isClosed_; }

 private:
  friend class Client;

  /// One client's workers and their memory. Only whoever has made it `busy` or `ended` touches the rest.
  struct Seat {
    enum class Use { free, busy, paused, ended };
    bool change(Use from, Use to) { return use.compare_exchange_strong(from, to); }
    void endWorker(Supervision supervision);

    std::atomic<Use> use{Use::busy};
    const int process = processNumber();
    SharedMemory audio;
    /// Takes have workers of their own, so that no other request leaves anything in them. The relief plays while the
    /// player makes slow instances ahead.
    std::unique_ptr<Worker> inspector, player, relief;
    std::string lessons;                     ///< See `Lessons`.
    double timeout = Supervision{}.timeout;  ///< Of its last request.
    int jobs = 0;
    std::map<std::string, std::string> locations, checksums;
  };
  /// One process's. A fork may find it locked, or half changed, so the child starts another.
  struct Pool {
    const int process = processNumber();
    std::mutex mutex;
    std::vector<std::shared_ptr<Seat>> seats;
    std::unique_ptr<Pool> heir;
  };

  Pool& pool();
  std::shared_ptr<Seat> lend();
  void endWorkers(const Supervision& supervision, bool pausedToo);

  std::string program_;
  Pool first_;
  std::atomic<Pool*> current_{&first_};
  std::atomic<bool> isClosed_{false};
};

}  // namespace trimpot
