#include "core/io/raster/cf_time.h"

#include <array>
#include <regex>

#include "core/base/error.h"
#include "core/base/numeric.h"
#include "core/base/text.h"
#include "core/io/text/date_text.h"

namespace bsps {

CfTime::CfTime(const std::string& units, const std::string& calendar, const std::string& shown) {
    static constexpr std::array calendars{"standard gregorian",     "proleptic_gregorian", "julian",
                                          "noleap no_leap 365_day", "all_leap 366_day",    "360_day"};
    const std::string name = calendar.empty() ? "standard" : lower(trim(calendar));
    const auto* known = std::ranges::find_if(calendars, [&](const char* names) { return among(name, names); });
    if (known == calendars.end())
        refuse(
            "{} has the calendar \"{}\", which is not known. Known are standard, proleptic_gregorian, julian, noleap, "
            "all_leap and 360_day.",
            shown, truncated(calendar, 60));
    calendar_ = static_cast<Calendar>(known - calendars.begin());

    static const std::regex form(
        R"(([a-z]+?)s? +since +(\d{1,4})(?:-(\d\d?)(?:-(\d\d?))?)?(?:[t ]+(\d\d?(?::[\d:.]+)?))?.*)");
    const std::string text = lower(trim(truncated(units, 100)));
    std::smatch m;
    if (std::regex_match(text, m, form)) {
        year_ = std::stoi(m[2]);
        month_ = m[3].matched ? std::stoi(m[3]) : 1;
        day_ = m[4].matched ? std::stoi(m[4]) : 1;
        time_ = m[5].matched ? read_time(m.str(5)) : 0;
        static constexpr std::array<std::pair<const char*, double>, 6> lengths{{{"day d", 86400},
                                                                                {"hour hr h", 3600},
                                                                                {"minute min", 60},
                                                                                {"second sec s", 1},
                                                                                {"millisecond", 1e-3},
                                                                                {"nanosecond", 1e-9}}};
        for (const auto& [names, seconds] : lengths) {
            if (among(m.str(1), names)) days_a_unit_ = seconds / 86400;
        }
        if (among(m.str(1), "month year")) months_a_unit_ = m[1] == "year" ? 12 : 1;
    }
    if ((days_a_unit_ == 0 && months_a_unit_ == 0) || month_ < 1 || month_ > 12 || std::isnan(time_))
        refuse(
            "The time axis of {} has the units \"{}\", which cannot be read. They should be like \"days since "
            "1970-01-01\".",
            shown, truncated(units, 60));
}

/// Years are counted from March, so that a leap day comes last.
double CfTime::count_of(int year, int month, int day, Calendar calendar) {
    if (calendar == Calendar::thirty_days) return 360.0 * year + 30 * (month - 1) + day;
    const double years = month < 3 ? year - 1 : year;
    const double common = 365 * years + std::floor((153 * ((month + 9) % 12) + 2) / 5.0) + day;
    if (calendar == Calendar::no_leap) return common;
    if (calendar == Calendar::all_leap) return common + years;
    const double julian = common + std::floor(years / 4);
    return calendar == Calendar::julian ? julian : julian - std::floor(years / 100) + std::floor(years / 400) + 2;
}

double CfTime::days(double value) const {
    if (!(std::abs(value * (days_a_unit_ + 31 * months_a_unit_)) < 2e6)) return missing;
    if (months_a_unit_ > 0) {
        const int months = 12 * year_ + month_ - 1 + static_cast<int>(std::floor(value * months_a_unit_ + 1e-6));
        return civil_days(months / 12, months % 12 + 1, 1);
    }
    // The mixed calendar is Julian until October 1582, and only an origin lies so early.
    const bool is_early = std::tuple(year_, month_, day_) < std::tuple(1582, 10, 15);
    const Calendar of_dates = calendar_ == Calendar::mixed ? Calendar::gregorian : calendar_;
    const Calendar of_origin = calendar_ == Calendar::mixed && is_early ? Calendar::julian : of_dates;
    const double minutes = std::round((time_ + value * days_a_unit_) * 1440);
    const double count = count_of(year_, month_, day_, of_origin) + std::floor(minutes / 1440);
    int months = 12 * static_cast<int>(count / 367);
    while (count_of((months + 1) / 12, (months + 1) % 12 + 1, 1, of_dates) <= count) ++months;
    const int year = months / 12;
    const int month = months % 12 + 1;
    const auto day = static_cast<int>(count - count_of(year, month, 1, of_dates)) + 1;
    return civil_days(year, month, day) + (minutes / 1440 - std::floor(minutes / 1440));
}

}  // namespace bsps
