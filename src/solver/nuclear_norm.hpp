#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "linalg/outer_spectrum.hpp"
#include "linalg/packed.hpp"

namespace spinnerfit {

struct Shrunk {
  /// One for each matrix.
  std::vector<int> ranks;
  double nuclear_norm = 0.0;
};

/// The nuclear norm's proximal step and its dual norm, for packed matrices of either shape. The
/// norm of several matrices is the sum of theirs.
template <typename Real>
class NuclearNorm {
 public:
  explicit NuclearNorm(const Layout& layout, Index matrices = 1);

  /// The matrix that the two operations read.
  [[nodiscard]] PaddedVector<Real>& input() { return input_; }
  /// Lowers every singular value of the input by the threshold, stopping at zero.
  Shrunk shrink(double threshold, PaddedVector<Real>& result);
  /// The input's largest singular value, rounded up.
  double spectral_norm();
  /// A matrix's nuclear norm, rounded up by a small part of the share `tolerance`.
  double value(const PaddedVector<Real>& packed, double tolerance = 0.0);

 private:
  /// These return the rank and the nuclear norm of one matrix's result.
  std::pair<Index, double> shrink_symmetric(const Real* input, double threshold, Real* result);
  std::pair<Index, double> shrink_general(const Real* input, double threshold, Real* result);
  void pack_gram(const Real* input);

  Layout layout_;
  OuterSpectrum<Real> spectrum_;
  PaddedVector<Real> input_;
  /// For a general matrix M, the smaller of M'M and MM'.
  PaddedVector<Real> gram_;
};

/// Lends out workspaces, so that there is one for each busy thread and not for each problem.
template <typename Real>
class NuclearNormPool {
 public:
  NuclearNormPool(const Layout& layout, Index matrices) : layout_(layout), matrices_(matrices) {}

  template <typename Use>
  void lend(Use&& use) {
    std::unique_lock lock(mutex_);
    if (idle_.empty()) idle_.push_back(std::make_unique<NuclearNorm<Real>>(layout_, matrices_));
    std::unique_ptr<NuclearNorm<Real>> workspace = std::move(idle_.back());
    idle_.pop_back();
    lock.unlock();
    use(*workspace);
    lock.lock();
    idle_.push_back(std::move(workspace));
  }

 private:
  Layout layout_;
  Index matrices_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<NuclearNorm<Real>>> idle_;
};

}  // namespace spinnerfit
