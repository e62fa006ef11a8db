#pragma once

namespace spinnerfit {

/// Student's distribution, accurate far into its tail.
class Student {
 public:
  explicit Student(double degrees_of_freedom);

  /// The probability of a value above `t`.
  [[nodiscard]] double tail(double t) const;
  /// The positive t with this tail probability; close to 0 for a probability of a half or more.
  [[nodiscard]] double height(double probability) const;

 private:
  double degrees_;
  /// log B(degrees / 2, 1 / 2).
  double log_beta_;
};

}  // namespace spinnerfit
