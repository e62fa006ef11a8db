#include "model/tuning/neighbour_weights.hpp"

#include "linalg/lapack.hpp"

namespace spinnerfit {
namespace {

using Single = DenseOf<float>;

/// The summed strength of the shortest detours between an entry's row and its column: two steps in
/// a symmetric matrix, three in a general one.
Single detours(const Single& part, bool symmetric) {
  if (symmetric) return product<float>(part, Form::plain, part, Form::plain);
  if (part.rows() > part.cols()) {
    return product<float>(part, Form::plain,
                          product<float>(part, Form::transposed, part, Form::plain), Form::plain);
  }
  return product<float>(product<float>(part, Form::plain, part, Form::transposed), Form::plain,
                        part, Form::plain);
}

Single over_largest(const Single& values) {
  const float largest = values.cwiseAbs().maxCoeff();
  return largest > 0 ? values / largest : values;
}

}  // namespace

Vector neighbour_weights(const Layout& layout, const Vector& estimate, const Vector& base) {
  const Single full = to_full(layout, estimate / estimate.cwiseAbs().maxCoeff()).cast<float>();
  // A cluster's edges have one sign, while noise gives as many detours of one sign as of the other.
  Single shared = over_largest(detours(full.cwiseMax(0.0F), layout.is_symmetric()) -
                               detours((-full).cwiseMax(0.0F), layout.is_symmetric()));
  // Taking most of the regions' own strength out keeps a hub from drawing all edges to itself.
  const Eigen::ArrayXf rows = over_largest(full.rowwise().norm()).array() + 1e-6F;
  const Eigen::ArrayXf cols = over_largest(full.colwise().norm().transpose()).array() + 1e-6F;
  shared = shared.cwiseAbs() + 0.05F * rows.matrix() * cols.matrix().transpose();
  shared.array().colwise() *= rows.pow(-0.75F).eval();
  shared.array().rowwise() *= cols.pow(-0.75F).transpose().eval();

  const Index edges = edge_count(layout);
  const Eigen::ArrayXd support = to_packed(layout, shared.cast<double>()).head(edges);
  Vector weights = base;
  weights.head(edges).array() /= support / support.maxCoeff() + 0.1;
  const double sum = weights.head(edges).sum();
  if (sum > 0.0) weights.head(edges) *= base.head(edges).sum() / sum;
  return weights;
}

}  // namespace spinnerfit
