// The linear algebra of a search. Eigen is slow to compile, so it stays behind this.
#pragma once

#include <span>
#include <vector>

namespace trimpot::matching {

using Vector = std::vector<double>;
/// A list of its columns.
using Matrix = std::vector<Vector>;

double dot(std::span<const double> a, std::span<const double> b);
double distanceBetween(Vector a, const Vector& b);
/// Adds `factor` times `other` to `sum`.
void addScaled(Vector& sum, double factor, std::span<const double> other);

/// Of a symmetric matrix, from the least value to the greatest.
struct Eigenpairs {
  Vector values;
  Matrix vectors;
};
Eigenpairs eigenpairsOf(const Matrix& symmetric);

}  // namespace trimpot::matching
