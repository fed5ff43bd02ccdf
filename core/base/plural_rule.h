#pragma once

#include <cstddef>
#include <string_view>

namespace bsps {

/// The value for the count `n` of a catalogue's rule, an expression of C such as "n != 1".
std::size_t plural_form(std::string_view rule, std::size_t n);

}  // namespace bsps
