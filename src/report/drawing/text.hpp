// Words and numbers as figures and pages show them.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace spinnerfit::report {

/// Valid UTF-8 without control characters, which XML forbids.
std::string printable(std::string_view text);

/// Safe as the content of an element or of a quoted attribute, in HTML and in SVG.
std::string escaped(std::string_view text);

/// To this many significant digits, with a true minus sign, and an exponent only at the extremes.
std::string number(double value, int digits = 3);

/// With as many decimals as give `scale` three significant digits.
std::string to_digits_of(double value, double scale);

/// Such as "1 edge" and "1,200 edges".
std::string counted(std::size_t count, std::string_view noun);

/// Such as "all 7 edges" and "the strongest 20 of 300 edges", where `best` is "strongest".
std::string portion(std::size_t shown, std::size_t total, std::string_view best,
                    std::string_view noun);

/// Such as "a, b and c".
std::string listed(const std::vector<std::string>& items);

/// An estimate of the width that also suits DejaVu Sans, which is wider than Arial and takes its
/// place on many Linux machines.
double text_width(std::string_view text, double font_size);

/// The text, with an ellipsis for its middle if it is too wide: names often differ at the end.
std::string shortened(std::string_view text, double font_size, double width);

}  // namespace spinnerfit::report
