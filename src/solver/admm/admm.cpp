#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "solver/admm/admm_lane.hpp"
#include "solver/solvers.hpp"

namespace spinnerfit {
namespace {

template <typename Real>
class AdmmBatch {
 public:
  AdmmBatch(const Problem& problem, std::vector<StartedPath> paths, Workers& workers)
      : problem_(problem),
        workers_(workers),
        waiting_(std::move(paths)),
        loss_step_(problem, workers),
        workspaces_(problem.layout, problem.loss.predictors) {}

  void run() {
    const RowMatrix& design = problem_.design;
    while (admit_paths()) {
      design.multiply(queue(&AdmmLane<Real>::queue_signal), workers_);
      for_each_lane(assess);
      std::erase_if(running_, [](const Running& running) { return !running.lane; });
      step_losses();
      design.multiply_transposed(queue(&AdmmLane<Real>::queue_correlation), workers_);
      for_each_lane(
          [](Running& running, NuclearNorm<Real>& workspace) { running.lane->project(workspace); });
    }
  }

 private:
  struct Running {
    std::unique_ptr<AdmmLane<Real>> lane;
    Path path;
  };

  /// Returns whether any work is left.
  bool admit_paths() {
    // With more, the products gain little and the lanes' states crowd the design out of the cache.
    const auto most_lanes =
        static_cast<std::size_t>(std::max<Index>(16 / problem_.loss.predictors, 4));
    for (; admitted_ < waiting_.size() && running_.size() < most_lanes; ++admitted_) {
      StartedPath& path = waiting_[admitted_];
      const double ridge = path.first.background;
      const EmptyFit& empty =
          empty_fits_.try_emplace(ridge, problem_, ridge, workers_).first->second;
      running_.push_back(
          {std::make_unique<AdmmLane<Real>>(problem_, empty, workers_), std::move(path.next)});
      running_.back().lane->start(std::move(path.first));
    }
    return !running_.empty();
  }

  static void assess(Running& running, NuclearNorm<Real>& workspace) {
    const std::optional<Solution> solution = running.lane->assess(workspace);
    if (!solution) return;
    if (std::optional<Request> request = running.path(&*solution)) {
      running.lane->start(std::move(*request));
    } else {
      running.lane.reset();
    }
  }

  void step_losses() {
    sides_.clear();
    for (Running& running : running_) sides_.push_back(&running.lane->subjects());
    loss_step_.apply(sides_);
  }

  const Batch<Real>& queue(void (AdmmLane<Real>::*add)(Batch<Real>&)) {
    batch_.clear();
    for (Running& running : running_) (*running.lane.*add)(batch_);
    return batch_;
  }

  void for_each_lane(void (*step)(Running&, NuclearNorm<Real>&)) {
    workers_.for_each(running_.size(), [this, step](std::size_t index) {
      workspaces_.lend([&](NuclearNorm<Real>& workspace) { step(running_[index], workspace); });
    });
  }

  const Problem& problem_;
  Workers& workers_;
  std::vector<StartedPath> waiting_;
  std::size_t admitted_ = 0;
  /// By the penalty of the background.
  std::map<double, EmptyFit> empty_fits_;
  std::vector<Running> running_;
  LossStep<Real> loss_step_;
  NuclearNormPool<Real> workspaces_;
  Batch<Real> batch_;
  std::vector<SubjectSide<Real>*> sides_;
};

}  // namespace

void solve_by_admm(const Problem& problem, std::vector<StartedPath> paths, Workers& workers) {
  if (problem.design.precision() == Precision::single) {
    AdmmBatch<float>(problem, std::move(paths), workers).run();
  } else {
    AdmmBatch<double>(problem, std::move(paths), workers).run();
  }
}

}  // namespace spinnerfit
