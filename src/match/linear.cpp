#include "match/linear.h"

#include <algorithm>
#include <numeric>

#define EIGEN_NO_DEBUG
#define EIGEN_DONT_VECTORIZE  // The same sums on every processor, and half the time to compile.
#include <Eigen/Eigenvalues>

namespace trimpot::matching {

double dot(std::span<const double> a, std::span<const double> b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

double distanceBetween(Vector a, const Vector& b) {
  addScaled(a, -1, b);
  return std::sqrt(dot(a, a));
}

void addScaled(Vector& sum, double factor, std::span<const double> other) {
  for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += factor * other[i];
}

Eigenpairs eigenpairsOf(const Matrix& symmetric) {
  if (symmetric.empty()) return {};
  const Eigen::Index size = std::ssize(symmetric);
  Eigen::MatrixXd matrix(size, size);
  for (Eigen::Index i = 0; i < size; ++i) std::ranges::copy(symmetric[i], matrix.col(i).data());
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(matrix);
  Eigenpairs pairs;
  for (Eigen::Index i = 0; i < size; ++i) {
    const double* vector = solver.eigenvectors().col(i).data();
    pairs.values.push_back(solver.eigenvalues()[i]);
    pairs.vectors.emplace_back(vector, vector + size);
  }
  return pairs;
}

}  // namespace trimpot::matching
