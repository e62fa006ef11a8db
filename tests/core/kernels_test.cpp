// Every vector unit that this processor has, in both precisions, against Eigen and LAPACK.

#include <gtest/gtest.h>

#include <limits>
#include <random>

#include "linalg/lapack.hpp"
#include "linalg/outer_spectrum.hpp"
#include "linalg/packed.hpp"
#include "linalg/parallel.hpp"
#include "linalg/row_matrix.hpp"
#include "spinnerfit/errors.hpp"

namespace spinnerfit {
namespace {

Dense normal_matrix(Index rows, Index cols, unsigned seed) {
  std::mt19937 generator(seed);
  std::normal_distribution<double> normal;
  Dense matrix(rows, cols);
  for (double& value : matrix.reshaped()) value = normal(generator);
  return matrix;
}

Dense with_eigenvalues(const Dense& vectors, const Vector& values) {
  return product(vectors * values.asDiagonal(), Form::plain, vectors, Form::transposed);
}

/// Spectra that trouble inverse iteration, and an ordinary one.
std::vector<Dense> hard_matrices(Index size) {
  const Dense noise = normal_matrix(size, size, size);
  const Dense symmetric = noise + noise.transpose();
  const Dense basis = symmetric_eigenpairs(symmetric).vectors;
  Vector repeated(size);
  Vector graded(size);
  for (Index k = 0; k < size; ++k) {
    repeated[k] = 2.0 * static_cast<double>(k % 3 - 1);
    graded[k] = std::pow(-0.5, k);
  }
  return {symmetric,
          1e-15 * symmetric,
          1e15 * symmetric,
          with_eigenvalues(basis, repeated),
          with_eigenvalues(basis, graded),
          with_eigenvalues(basis, Vector::LinSpaced(size, 1.0, 1.0 + 1e-5)),
          Dense(repeated.asDiagonal()),
          Dense::Ones(size, size),
          Dense::Zero(size, size)};
}

template <typename Real>
void check_spectrum(const kernels::Table<Real>& table, const Dense& matrix) {
  const Index size = matrix.rows();
  const Layout layout = Layout::symmetric(size);
  const PaddedVector<Real> packed(to_packed(layout, matrix));
  const Eigenpairs exact = symmetric_eigenpairs(to_full(layout, (*packed).template cast<double>()));
  const double norm = exact.values.cwiseAbs().maxCoeff();
  const double accuracy = (sizeof(Real) == 4 ? 2e-4 : 1e-10) * norm;
  const double threshold = 0.3 * norm;

  OuterSpectrum<Real> spectrum(size, table);
  const Vector outer = (exact.values.array().abs() > threshold).select(exact.values, 0.0);
  EXPECT_EQ(spectrum.find(packed.data(), threshold), (outer.array() != 0.0).count());
  PaddedVector<Real> composed(packed_size(layout));
  spectrum.compose(composed.data());
  const Dense error =
      to_full(layout, (*composed).template cast<double>()) - with_eigenvalues(exact.vectors, outer);
  EXPECT_LE(error.cwiseAbs().maxCoeff(), accuracy);

  EXPECT_GE(spectrum.norm(packed.data()), norm * (1.0 - 1e-15));
  EXPECT_LE(spectrum.norm(packed.data()), norm + accuracy);
  EXPECT_NEAR(spectrum.sum_of_sizes(packed.data()), exact.values.cwiseAbs().sum(), accuracy);
  const double sum = exact.values.cwiseAbs().sum();
  EXPECT_GE(spectrum.sum_of_sizes(packed.data(), 0.01), sum - accuracy);
  EXPECT_LE(spectrum.sum_of_sizes(packed.data(), 0.01), 1.005 * sum);
}

template <typename Real>
void check_products(const kernels::Table<Real>& table, Index rows, Index cols, Index count) {
  const Index stride = kernels::padded(cols);
  Dense transposed = Dense::Zero(stride, rows);
  transposed.topRows(cols) = normal_matrix(cols, rows, 1);
  const PaddedVector<Real> values(Vector(transposed.reshaped()));
  const kernels::Panel<Real> panel{values.data(), stride, rows, stride};
  for (const bool dots : {true, false}) {
    const Dense inputs = normal_matrix(dots ? stride : rows, count, 2);
    const Dense expected =
        product(transposed, dots ? Form::transposed : Form::plain, inputs, Form::plain);
    std::vector<PaddedVector<Real>> in;
    std::vector<PaddedVector<Real>> out(count, PaddedVector<Real>(expected.rows()));
    in.reserve(count);
    Batch<Real> batch;
    for (Index v = 0; v < count; ++v) batch.add(in.emplace_back(inputs.col(v)), out[v]);
    (dots ? table.dot_rows : table.combine_rows)(panel, batch.inputs.data(), batch.outputs.data(),
                                                 count);
    for (Index v = 0; v < count; ++v) {
      EXPECT_LE(((*out[v]).template cast<double>() - expected.col(v)).norm(),
                100 * std::numeric_limits<Real>::epsilon() * (1.0 + expected.col(v).norm()));
    }
  }
}

template <typename Real>
class Kernels : public testing::Test {};
using Precisions = testing::Types<float, double>;
TYPED_TEST_SUITE(Kernels, Precisions, );

TYPED_TEST(Kernels, FindTheOuterEigenpairs) {
  for (const auto& table : kernels::available<TypeParam>()) {
    for (const Index size : {2, 3, 15, 16, 17, 48, 67}) {
      int kind = 0;
      for (const Dense& matrix : hard_matrices(size)) {
        SCOPED_TRACE(testing::Message() << table.name << ", size " << size << ", kind " << kind++);
        check_spectrum(table, matrix);
      }
    }
  }
}

TYPED_TEST(Kernels, MultiplyBatchesOfAnySize) {
  for (const auto& table : kernels::available<TypeParam>()) {
    SCOPED_TRACE(table.name);
    for (const Index count : {1, 2, 5, 7, 9, 17}) {
      check_products(table, 1, 1, count);
      check_products(table, 35, 70, count);
      check_products(table, 6, 1100, count);
    }
  }
}

TEST(MixedKernels, ComputeInDoubleWhatIsStoredInSingle) {
  const Dense rows = normal_matrix(35, 70, 1).cast<float>().cast<double>();
  RowMatrix stored(rows.rows(), rows.cols(), Precision::mixed);
  for (Index i = 0; i < rows.rows(); ++i) stored.set_row(i, rows.row(i).transpose());
  Workers workers(1);
  const Dense across = normal_matrix(70, 5, 2);
  const Dense down = normal_matrix(35, 5, 3);
  const Dense products = product(rows, Form::plain, across, Form::plain);
  const Dense sums = product(rows, Form::transposed, down, Form::plain);
  EXPECT_LE((stored.times(Vector(across.reshaped()), workers) - products.reshaped()).norm(), 1e-12);
  EXPECT_LE((stored.transposed_times(down.reshaped(), workers) - sums.reshaped()).norm(), 1e-12);
}

// The matrix is never written, so it takes no memory.
TEST(Lapack, RefusesAWorkspaceThatItCannotCount) {
  DenseOf<float> kernel(32767, 32767);
  EXPECT_THROW(diagonalize(kernel), InputError);
}

TYPED_TEST(Kernels, TakeVectorsOfAnyLength) {
  for (const auto& table : kernels::available<TypeParam>()) {
    for (Index size = 0; size < 70; ++size) {
      // Small whole numbers, whose sums are exact.
      const DenseOf<TypeParam> pair =
          (4 * normal_matrix(size, 2, 3)).array().round().cast<TypeParam>();
      VectorOf<TypeParam> sum = pair.col(0);
      EXPECT_EQ(table.dot(sum.data(), pair.col(1).data(), size), sum.dot(pair.col(1)));
      table.add_multiple(sum.data(), 3, pair.col(1).data(), size);
      EXPECT_TRUE(sum == pair.col(0) + 3 * pair.col(1));
    }
  }
}

}  // namespace
}  // namespace spinnerfit
