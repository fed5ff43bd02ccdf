#pragma once

#include <string>

namespace bsps {

/// A time axis under the CF conventions, such as "hours since 1900-01-01" in the calendar "noleap".
class CfTime {
public:
    /// Throws InputError, naming `shown`, if the units or the calendar are not known.
    CfTime(const std::string& units, const std::string& calendar, const std::string& shown);

    /// Days since 1970 of the date that has the same year, month and day. Missing if there is none, as for 30 February.
    double days(double value) const;

private:
    enum class Calendar : unsigned char { mixed, gregorian, julian, no_leap, all_leap, thirty_days };

    /// Counts the days of a calendar that is not mixed. The Julian and the Gregorian count agree on every day.
    static double count_of(int year, int month, int day, Calendar calendar);

    Calendar calendar_ = Calendar::mixed;
    double days_a_unit_ = 0;
    int months_a_unit_ = 0;
    int year_ = 0;
    int month_ = 1;
    int day_ = 1;
    double time_ = 0;
};

}  // namespace bsps
