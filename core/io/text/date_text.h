#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/base/names.h"

namespace bsps {

/// Of dates such as 03/04/2021. With `none`, no text is taken for a date.
enum class DateOrder : std::uint8_t { automatic, day_first, month_first, none };
template <>
struct Names<DateOrder> {
    static constexpr std::array list{"auto", "dmy", "mdy", "none"};
};

/// Days since 1970-01-01, by each order. A reading that is no day of the calendar is missing.
struct DateText {
    double day_first;
    double month_first;
};

/// Takes 2021-03-17, 17.03.2021, 3/17/21, 17 March 2021, 17MAR2021, 2021年3月17日, 2021-03 and their like. A time of
/// day becomes a fraction; its zone is ignored. A year of two digits lies between 1950 and 2049.
std::optional<DateText> read_date(std::string_view text);
/// The days of a number such as 20210317; missing if it is no date.
double compact_date(double digits);

/// 2021-03-17, or 2021-03-17 10:30:00. Empty outside the years 1 to 9999.
std::string iso_date(double days);

}  // namespace bsps
