#include "core/io/date_axis.h"

#include <chrono>
#include <numeric>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/numeric.h"
#include "core/base/text.h"
#include "core/io/text/date_text.h"
#include "core/io/text/number_text.h"

namespace bsps {
namespace {

constexpr double minutes_a_day = 1440;
/// Times that keep to no coarser a schedule than this are those of visits, and their series goes by whole days.
constexpr double finest_schedule = 5;

/// The start of a unit with this count.
double start_of(DateUnit unit, double count) {
    switch (unit) {
        case DateUnit::year: return civil_days(static_cast<int>(count), 1, 1);
        case DateUnit::month: return civil_days(static_cast<int>(count) / 12, static_cast<int>(count) % 12 + 1, 1);
        case DateUnit::minute: return count / minutes_a_day;
        default: return count;
    }
}

/// The first and the last minute that a text stands for.
std::pair<double, double> span_of(const std::string& text) {
    const NumberText number = read_number(text);
    const bool is_year = number.kind > NumberText::Kind::word && text.size() == 4;
    double start = is_year ? civil_days(static_cast<int>(number.with_point), 1, 1) : read_loose_date(text);
    if (const std::optional<DateText> date = read_date(text)) {
        if (std::abs(date->day_first - date->month_first) > 0)
            throw UsageError(say("\"{}\" could have the day or the month first. Write it as in 2021-03-17.", text));
        start = std::fmax(date->day_first, date->month_first);
    }
    if (std::isnan(start))
        throw UsageError(
            say("\"{}\" is not a date. Write it as in 2021-03-17, 2021-03 or 2021-03-01..2021-03-17.", text));
    const std::size_t digits = std::ranges::count_if(text, is_digit);
    const bool is_named = std::ranges::any_of(text, [](char c) { return std::isalpha(static_cast<unsigned char>(c)); });
    DateUnit unit = text.find(':') != std::string::npos || digits > 8 ? DateUnit::minute : DateUnit::day;
    const bool starts_month = start_of(DateUnit::month, count_in(DateUnit::month, start)) == start;
    const std::size_t joints =
        std::ranges::count_if(text, [](char c) { return c == '-' || c == '/' || c == '.' || c == ' '; });
    if (starts_month && joints < 2 && digits <= (is_named ? 4 : 6)) unit = is_year ? DateUnit::year : DateUnit::month;
    return {start, start_of(unit, count_in(unit, start) + 1) - 1 / minutes_a_day};
}

std::pair<double, double> number_span(const std::string& text) {
    const NumberText number = read_number(text);
    if (number.kind <= NumberText::Kind::word)
        throw UsageError(say("\"{}\" is not a number, as this run's dates are.", text));
    return {number.with_point, number.with_point};
}

}  // namespace

double count_in(DateUnit unit, double date) {
    if (unit == DateUnit::number || std::isnan(date)) return date;
    const double minutes = std::round(date * minutes_a_day);
    const double day = std::floor(minutes / minutes_a_day);
    if (unit >= DateUnit::day) return unit == DateUnit::day ? day : minutes;
    const std::chrono::year_month_day civil(std::chrono::sys_days(std::chrono::days(static_cast<int>(day))));
    const int year = static_cast<int>(civil.year());
    return unit == DateUnit::year ? year : 12.0 * year + static_cast<unsigned>(civil.month()) - 1;
}

DateAxis DateAxis::of(std::span<const double> dates, bool of_calendar) {
    const std::vector<double> distinct = distinct_values({dates.begin(), dates.end()});
    DateAxis axis{of_calendar ? DateUnit::minute : DateUnit::number, distinct.front(), distinct.back()};
    for (const DateUnit unit : {DateUnit::day, DateUnit::month, DateUnit::year}) {
        const auto starts_one = [&](double date) { return start_of(unit, count_in(unit, date)) == date; };
        if (of_calendar && std::ranges::all_of(distinct, starts_one) && (unit == DateUnit::day || distinct.size() > 1))
            axis.unit = unit;
    }
    std::vector<double> gaps;
    for (std::size_t k = 1; k < distinct.size(); ++k)
        gaps.push_back(count_in(axis.unit, distinct[k]) - count_in(axis.unit, distinct[k - 1]));
    if (std::ranges::any_of(gaps, [](double gap) { return std::floor(gap) < gap || gap > 1e15; })) {
        axis.step = quantile(gaps, 0.5);
        return axis;
    }
    std::int64_t divisor = 0;
    for (const double gap : gaps) divisor = std::gcd(divisor, static_cast<std::int64_t>(gap));
    axis.step = std::max<double>(divisor, 1);
    if (axis.unit == DateUnit::minute && axis.step < finest_schedule) axis.step = minutes_a_day;
    return axis;
}

bool DateAxis::has_calendar() const {
    return unit != DateUnit::number ||
           (std::floor(first) == first && std::floor(step) == step && !std::isnan(days(first) + days(last)));
}

double DateAxis::days(double date) const {
    if (unit != DateUnit::number) return date;
    return std::abs(date) < 1e4 ? civil_days(static_cast<int>(date), 1, 1) : missing;
}

double DateAxis::after(double date) const {
    return start_of(unit, count_in(unit, date) + step);
}

std::string DateAxis::text(double date) const {
    static constexpr std::array<std::size_t, Names<DateUnit>::list.size()> lengths{0, 4, 7, 10, 16};
    if (unit == DateUnit::number) return exact_text(date);
    std::string whole = iso_date(date);
    if (whole.size() == 10) whole += " 00:00";
    return whole.substr(0, lengths.at(static_cast<std::size_t>(unit)));
}

double month_number(double date) {
    const double months = count_in(DateUnit::month, date);
    return months - 12 * std::floor(months / 12);
}

std::string month_name(std::size_t number) {
    static constexpr std::array months{"January", "February", "March",     "April",   "May",      "June",
                                       "July",    "August",   "September", "October", "November", "December"};
    return say(months.at(number));
}

std::string DateAxis::in_words(double date) const {
    std::string digits = text(date);
    if (unit < DateUnit::month || iso_date(date).empty()) return digits;
    const int year = std::stoi(digits.substr(0, 4));
    const std::string month = month_name(std::stoi(digits.substr(5, 2)) - 1);
    if (unit == DateUnit::month) return say("{0:s} {1:d}", month, year);
    const std::string day = say("{0:d} {1:s} {2:d}", std::stoi(digits.substr(8, 2)), month, year);
    return unit == DateUnit::day ? day : say("{}, {}", day, digits.substr(11));
}

std::string DateAxis::range_text(double from, double to) const {
    return from == to ? text(from) : text(from) + ".." + text(to);
}

std::vector<double> DateAxis::dates_in(const std::string& range) const {
    const std::size_t dots = range.find("..");
    const auto span = [&](const std::string& end) {
        const std::string text(trim(end));
        return unit == DateUnit::number ? number_span(text) : span_of(text);
    };
    const double from = count_in(unit, span(range.substr(0, dots)).first);
    const double to = count_in(unit, span(dots == std::string::npos ? range : range.substr(dots + 2)).second);
    if (from == to) return {start_of(unit, from)};
    const double origin = count_in(unit, first);
    const double steps = std::ceil((from - origin) / step - 1e-9);
    const double count = std::floor((to - origin) / step + 1e-9) - steps + 1;
    if (!(count >= 1)) throw UsageError(say("\"{}\" takes in no date. The earlier end comes first.", range));
    if (count > limits::dates)
        throw UsageError(
            say("\"{}\" takes in more than the limit of {}.", range, counted(limits::dates, "{} date", "{} dates")));
    std::vector<double> dates(static_cast<std::size_t>(count));
    for (std::size_t k = 0; k < dates.size(); ++k) dates[k] = start_of(unit, origin + (steps + k) * step);
    return dates;
}

}  // namespace bsps
