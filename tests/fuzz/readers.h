#pragma once

#include <string_view>

namespace pathfront::test {

/// Gives `input` to the reader that its first byte picks, and returns whether it was accepted.
/// An `InputError` is a refusal; any other exception is a fault, and escapes.
///
/// The first byte is `t` for text, `n` for a table of numbers, `c` for coordinates, `d` for a TOML
/// document with an override after each form feed, `r` for a result, `b` for a benchmark, `m` for a
/// mission in any format, or `f` for zones in any format that is text.
bool reader_accepts(std::string_view input);

}  // namespace pathfront::test
