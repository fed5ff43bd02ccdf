#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/base/names.h"

namespace bsps {

enum class DecimalMark : std::uint8_t { automatic, point, comma };
template <>
struct Names<DecimalMark> {
    static constexpr std::array list{"auto", "point", "comma"};
};

/// A cell read as a number. Where the decimal mark could be either, as in 1,234, both readings are given.
struct NumberText {
    enum class Kind : std::uint8_t {
        blank,
        word,       ///< Not a number.
        plain,      ///< Says nothing about the decimal mark.
        point,      ///< Only makes sense with a decimal point.
        comma,      ///< Only makes sense with a decimal comma.
        dot_three,  ///< Such as 1.234.
        comma_three
    };
    Kind kind = Kind::word;
    double with_point = 0;
    double with_comma = 0;
};

/// Takes grouped digits, currency signs, percent, exponents, accountants' brackets and the Unicode minus.
NumberText read_number(std::string_view text);

/// A value that is only known to lie beyond a limit, such as <0.5, >1000 or <LOD.
struct BoundText {
    bool below = true;
    NumberText limit;  ///< Blank if the text does not give it.
};
std::optional<BoundText> read_bound(std::string_view text);

/// With ASCII signs, digits and capitals in place of the full-width ones of East Asian keyboards.
std::string narrowed(std::string_view text);

}  // namespace bsps
