#include "kernels/cuda/screener.h"

#include <algorithm>
#include <bit>
#include <chrono>
#include <cstring>
#include <numeric>
#include <utility>

namespace pathfront::cuda {
namespace {

/// The genes of a chunk take at most this much.
constexpr Index kMostGeneBytes = Index{64} << 20;
/// Smaller screenings all ask for this much, so that they can take each other's memory.
constexpr std::size_t kLeastScreeningBytes = std::size_t{64} << 10;

using ScreeningClock = std::chrono::steady_clock;

double seconds_since(ScreeningClock::time_point begun) {
  return std::chrono::duration<double>(ScreeningClock::now() - begun).count();
}

Index scores_each(const PackedProblem& problem) {
  return problem.objective_count + problem.limit_count + 1;
}

/// Cuts a device's buffer into arrays. Without a buffer it only adds up their sizes.
class Arena {
 public:
  Arena(std::byte* memory, std::vector<std::byte>& staged) : memory_(memory), staged_(staged) {}

  std::size_t size() const { return size_; }

  template <class Item>
  Item* take(std::size_t count) {
    size_ = (size_ + alignof(Item) - 1) / alignof(Item) * alignof(Item);
    const std::size_t offset = std::exchange(size_, size_ + count * sizeof(Item));
    return memory_ != nullptr ? reinterpret_cast<Item*>(memory_ + offset) : nullptr;
  }

  /// Sets what an array is to hold after the upload, which reaches as far as the last such array.
  void stage(const void* array, const void* contents, std::size_t bytes) {
    if (array == nullptr || bytes == 0) return;
    const std::size_t offset = static_cast<const std::byte*>(array) - memory_;
    staged_.resize(std::max(staged_.size(), offset + bytes));
    std::memcpy(staged_.data() + offset, contents, bytes);
  }

  /// `take` and `stage`, for a table of 32-bit items.
  void* put(const void* table, std::size_t bytes) {
    void* array = take<std::uint32_t>(bytes / sizeof(std::uint32_t));
    stage(array, table, bytes);
    return array;
  }

 private:
  std::byte* memory_;
  std::vector<std::byte>& staged_;
  std::size_t size_ = 0;
};

/// The part of a job that is uploaded.
ScreeningJob job_with_tables(const ScreeningTask& task, Arena& arena) {
  const ScreeningBatch& batch = *task.batch;
  const Place place = [&arena](const std::shared_ptr<const void>& table, std::size_t bytes) {
    return arena.put(table.get(), bytes);
  };
  ScreeningJob job{};
  job.space = task.model->space;
  job.screening = pack(batch.screening, place, task.weights);
  job.draw = batch.draw;
  job.limits = task.model->problem.limit_count;
  job.store = task.store;
  job.first = static_cast<int>(task.first);
  job.count = static_cast<int>(task.count);
  job.targets = static_cast<Slot*>(arena.put(batch.targets.data(), batch.targets.size_bytes()));
  return job;
}

/// The part that stays on the device, but for the claims.
void add_arrays(const ScreeningTask& task, Index chunk, Arena& arena, ScreeningJob& job) {
  job.first_niche_won = arena.take<std::int32_t>(task.batch->count);
  job.origins = arena.take<ChildOrigin>(task.count);
  job.scores.objectives = arena.take<float>(task.count * task.model->problem.objective_count);
  job.scores.violations = arena.take<float>(task.count * job.limits);
  job.scores.violation = arena.take<float>(task.count);
  job.genes = arena.take<float>(std::min(chunk, task.count) * job.space.genes);
  job.winner_count = arena.take<std::int32_t>(1);
  job.winners = arena.take<std::int32_t>(task.batch->targets.size());
}

/// Scores the genes of a job's chunk, which begins at its child `done`.
Job scoring_of(const ScreeningJob& job, int done, int chunk) {
  const auto from_done = [done](float* array, Index each) {
    return array != nullptr ? array + done * each : nullptr;
  };
  Job scoring{};
  scoring.count = std::min(chunk, job.count - done);
  scoring.to = job.genes;
  scoring.scores = {from_done(job.scores.objectives, job.screening.front.objectives),
                    from_done(job.scores.violations, job.limits),
                    from_done(job.scores.violation, 1), nullptr};
  return scoring;
}

}  // namespace

void Winners::append(const Winners& more) {
  children.insert(children.end(), more.children.begin(), more.children.end());
  scores.insert(scores.end(), more.scores.begin(), more.scores.end());
}

void Winners::deliver(const PackedProblem& problem, Screened& screened) const {
  const Index count = std::ssize(children);
  if (count == 0) {
    screened = {};
    return;
  }
  std::vector<Member> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [this](Member place) { return children[place].child; });
  const Columns sorted =
      Eigen::Map<const Columns>(scores.data(), scores_each(problem), count)(Eigen::all, order);
  screened.children = {Columns(0, count), sorted.topRows(problem.objective_count),
                       sorted.middleRows(problem.objective_count, problem.limit_count),
                       sorted.bottomRows(1).transpose(), Slots(count)};
  screened.numbers.resize(count);
  screened.origins.resize(count);
  for (Index i = 0; i < count; ++i) {
    const Winner& winner = children[order[i]];
    screened.children.slots[i] = winner.slot;
    screened.numbers[i] = winner.child;
    screened.origins[i] = winner.origin;
  }
}

Screener::Screener(Device& device, std::vector<ScreeningTask> tasks, ChunkLimit& limit)
    : device_(device), tasks_(std::move(tasks)), limit_(limit) {
  launch_.count = scoring_.count = static_cast<int>(tasks_.size());
  for (const ScreeningTask& task : tasks_) {
    most_children_ = std::max(most_children_, task.count);
    launch_.most_winners =
        std::max(launch_.most_winners, static_cast<int>(task.batch->targets.size()));
    scoring_.most_scratch = std::max(scoring_.most_scratch, task.model->problem.scratch.size);
  }
  const Index gene_bytes = tasks_.front().model->space.genes * Index{sizeof(float)};
  chunk_ = tasks_.size() > 1
               ? most_children_
               : std::min({most_children_, limit.by_memory(), kMostGeneBytes / gene_bytes});

  const std::size_t needed = lay_out();
  memory_ = device.allocate(std::max(std::bit_ceil(needed), kLeastScreeningBytes));
  if (!memory_) memory_ = device.allocate(needed);
  if (memory_) lay_out();
}

std::size_t Screener::lay_out() {
  Arena arena(memory_.get(), staged_);
  const std::size_t described = tasks_.size() > 1 ? tasks_.size() : 0;
  if (described > 0) {
    launch_.jobs = arena.take<ScreeningJob>(described);
    scoring_.jobs = arena.take<SharedJob>(described);
  }
  constexpr std::uint32_t kNothing = 0;
  launch_.report_bytes = static_cast<std::uint32_t*>(arena.put(&kNothing, sizeof kNothing));

  std::vector<ScreeningJob> jobs(tasks_.size());
  uploads_.assign(tasks_.size(), described > 0 ? sizeof(ScreeningJob) + sizeof(SharedJob) : 0);
  uploads_.front() += sizeof kNothing;
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    const std::size_t before = arena.size();
    jobs[i] = job_with_tables(tasks_[i], arena);
    uploads_[i] += arena.size() - before;
  }
  std::size_t niches = 0;
  for (ScreeningJob& job : jobs) {
    job.claims = arena.take<Claim>(job.screening.niches);
    niches += job.screening.niches;
  }
  if (memory_) claims_ = {jobs.front().claims, niches};

  std::vector<SharedJob> scorings(jobs.size());
  std::size_t report = 0;
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    const ScreeningTask& task = tasks_[i];
    add_arrays(task, chunk_, arena, jobs[i]);
    scorings[i] = {task.shared_model, scoring_of(jobs[i], 0, jobs[i].count)};
    report += task.batch->targets.size() *
              (sizeof(Winner) + scores_each(task.model->problem) * sizeof(float));
  }
  launch_.report = reinterpret_cast<std::byte*>(arena.take<float>(report / sizeof(float)));
  launch_.only = jobs.front();
  arena.stage(launch_.jobs, jobs.data(), described * sizeof(ScreeningJob));
  arena.stage(scoring_.jobs, scorings.data(), described * sizeof(SharedJob));
  return arena.size();
}

void Screener::run() {
  device_.with_stream([this](const Stream& stream) {
    score_and_claim(stream);
    collect_winners(stream);
  });
}

std::vector<Claim> Screener::claim() {
  std::vector<Claim> claims(claims_.size());
  device_.with_stream([&](const Stream& stream) {
    score_and_claim(stream);
    stream.wait("running the kernels");
    copy(claims.data(), claims_.data(), claims_.size_bytes(), cudaMemcpyDeviceToHost, stream);
  });
  return claims;
}

void Screener::collect(std::span<const Claim> least) {
  device_.with_stream([&](const Stream& stream) {
    copy(claims_.data(), least.data(), claims_.size_bytes(), cudaMemcpyHostToDevice, stream);
    collect_winners(stream);
  });
}

void Screener::copy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind direction,
                    const Stream& stream) const {
  check(cudaMemcpyAsync(to, from, bytes, direction, stream.get()), "copying a screening");
  EngineUsage& usage = *tasks_.front().usage;
  (direction == cudaMemcpyHostToDevice ? usage.bytes_to_device : usage.bytes_from_device) +=
      static_cast<std::int64_t>(bytes);
}

void Screener::score_and_claim(const Stream& stream) {
  check(cudaMemcpyAsync(memory_.get(), staged_.data(), staged_.size(), cudaMemcpyHostToDevice,
                        stream.get()),
        "copying a screening");
  for (std::size_t i = 0; i < tasks_.size(); ++i) {
    tasks_[i].usage->bytes_to_device += static_cast<std::int64_t>(uploads_[i]);
  }
  static_assert(kNoClaim == ~Claim{0});
  check(cudaMemsetAsync(claims_.data(), 0xFF, claims_.size_bytes(), stream.get()),
        "clearing the niches");

  for (; launch_.done < most_children_; launch_.done += launch_.chunk) {
    const auto begun = ScreeningClock::now();
    launch_.chunk =
        static_cast<int>(std::min({chunk_, limit_.by_time(), most_children_ - launch_.done}));
    launch_breeding(launch_, stream.get());
    score_chunk(stream);
    launch_claiming(launch_, stream.get());
    for (const ScreeningTask& task : tasks_) task.usage->launches += 3;
    if (!device_.has_watchdog()) continue;
    stream.wait("running the kernels");
    limit_.observe(launch_.chunk, seconds_since(begun));
  }
}

void Screener::score_chunk(const Stream& stream) const {
  const ScreeningTask& task = tasks_.front();
  const Job job = scoring_of(launch_.only, launch_.done, launch_.chunk);
  if (task.shared_model == nullptr) {
    return launch_scoring(SingleLaunch{*task.model, job}, stream.get());
  }
  SharedLaunch shared = scoring_;
  shared.most_individuals = launch_.chunk;
  shared.only = {task.shared_model, job};
  launch_scoring(shared, stream.get());
}

void Screener::collect_winners(const Stream& stream) {
  launch_collecting(launch_, stream.get());
  stream.wait("running the kernels");  // A copy to pageable memory would wait by spinning.
  std::uint32_t bytes = 0;
  copy(&bytes, launch_.report_bytes, sizeof bytes, cudaMemcpyDeviceToHost, stream);
  stream.wait("copying a screening");
  std::vector<float> report(bytes / sizeof(float));
  if (bytes > 0) {
    check(
        cudaMemcpyAsync(report.data(), launch_.report, bytes, cudaMemcpyDeviceToHost, stream.get()),
        "copying a screening");
    stream.wait("copying a screening");
  }

  constexpr Index kWinnerFloats = sizeof(Winner) / sizeof(float);
  for (auto next = report.begin(); next != report.end();) {
    Winner winner{};
    std::memcpy(&winner, &*next, sizeof winner);
    const ScreeningTask& task = tasks_[winner.job];
    const Index floats = kWinnerFloats + scores_each(task.model->problem);
    task.winners->children.push_back(winner);
    task.winners->scores.insert(task.winners->scores.end(), next + kWinnerFloats, next + floats);
    task.usage->bytes_from_device += floats * Index{sizeof(float)};
    next += floats;
  }
  for (const ScreeningTask& task : tasks_) {
    task.usage->launches += 2;
    task.winners->reported = true;
  }
}

LaunchGroup::Counts screen_together(Device& device, std::span<const void* const> tasks) {
  LaunchGroup::Counts counts;
  const auto run = [&](const std::vector<ScreeningTask>& some, Index children, Index most) {
    const auto begun = ScreeningClock::now();
    ChunkLimit limit(most, false);
    Screener screener(device, some, limit);
    if (!screener.fits()) return false;
    screener.run();
    device.observe_shared_launch(children, seconds_since(begun));
    counts.launches += 1;
    counts.paths += children;
    return true;
  };
  while (!tasks.empty()) {
    const Index most = device.most_in_shared_launch();
    std::vector<ScreeningTask> together;
    Index children = 0;
    for (; !tasks.empty(); tasks = tasks.subspan(1)) {
      const auto& task = *static_cast<const ScreeningTask*>(tasks.front());
      if (!together.empty() && children + task.count > most) break;
      together.push_back(task);
      children += task.count;
    }
    if (run(together, children, most) || together.size() == 1) continue;
    for (const ScreeningTask& task : together) run({task}, task.count, most);
  }
  return counts;
}

}  // namespace pathfront::cuda
