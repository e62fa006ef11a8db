// What people and tools put round a grid of numbers, and how it is brought to a plain rectangle.
#pragma once

#include <string_view>
#include <vector>

#include "read/text/number_rows.hpp"

namespace spinnerfit::io {

/// The lines that start with #, without it.
std::vector<TextLine> hash_lines(std::string_view text);

/// Moves those of `comments` that are rows of data, with a # before their label, to the rows.
void restore_hash_rows(std::vector<TextLine>& comments, NumberRows& rows);

/// Takes a comment above parsed rows for their header, if it has a label for each column.
void take_comment_header(const std::vector<TextLine>& comments, NumberRows& rows);

/// If each line has one value more, or one fewer, than the last, makes them a symmetric matrix.
/// `declared` is the delimiter, or 0.
void fill_ragged_triangle(NumberRows& rows, char declared);

/// Removes remarks below the numbers.
void drop_footer(NumberRows& rows, char declared);

/// Removes the columns at the left that are blank throughout, and the empty rows above them.
void drop_blank_corner(NumberRows& rows, BlankColumns blank);

/// Moves the column that labels the rows to the front, and sets aside other columns of text at
/// either side. Returns whether there were any.
bool set_aside_text(NumberRows& rows);

}  // namespace spinnerfit::io
