#include "core/io/text/date_text.h"

#include <fmt/core.h>

#include <charconv>
#include <chrono>
#include <regex>
#include <vector>

#include <utility>
#include "core/base/numeric.h"
#include "core/base/text.h"
#include "core/io/text/number_text.h"

namespace bsps {
namespace {

constexpr int seconds_a_day = 86400;

}  // namespace

double civil_days(int year, int month, int day) {
    if (year < 1500 || year > 2400 || month < 1 || month > 12 || day < 1 || day > 31) return missing;
    const std::chrono::year_month_day date{std::chrono::year(year), std::chrono::month(month), std::chrono::day(day)};
    return date.ok() ? static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count()) : missing;
}

int month_of(std::string_view word) {
    static constexpr std::array names{"january januar janvier enero gennaio janeiro januari jänner",
                                      "february februar février febrero febbraio fevereiro februari",
                                      "march märz mrz mars marzo março maart mrt",
                                      "april avril abril aprile",
                                      "may mai mayo maggio maio mei",
                                      "june juni juin junio giugno junho",
                                      "july juli juillet julio luglio julho",
                                      "august août agosto augustus",
                                      "september septembre septiembre settembre setembro",
                                      "october oktober octobre octubre ottobre outubro",
                                      "november novembre noviembre novembro",
                                      "december dezember décembre diciembre dicembre dezembro"};
    if (word.size() < 3) return 0;
    for (std::size_t month = 0; month < names.size(); ++month) {
        const std::string_view list = names.at(month);
        for (std::size_t at = list.find(word); at != std::string_view::npos; at = list.find(word, at + 1)) {
            if (at == 0 || list[at - 1] == ' ') return month + 1;
        }
    }
    return 0;
}

double read_time(std::string_view text) {
    std::array<double, 3> parts{};
    const char* at = text.data();
    const char* const end = text.data() + text.size();
    for (std::size_t k = 0; k < parts.size() && at != end && (k == 0 || *at == ':'); ++k) {
        if (k > 0) ++at;
        if (at == end || !is_digit(*at)) return missing;
        at = std::from_chars(at, end, parts.at(k), std::chars_format::fixed).ptr;
    }
    const std::string_view rest = trim({at, end});
    if (rest.starts_with("am") || rest.starts_with("pm"))
        parts[0] = std::fmod(parts[0], 12) + (rest[0] == 'p' ? 12 : 0);
    if (parts[0] > 24 || parts[1] >= 60 || parts[2] >= 61 || rest.size() > 12) return missing;
    return (parts[0] * 3600 + parts[1] * 60 + parts[2]) / seconds_a_day;
}

namespace {

struct Pieces {
    struct Number {
        int value = 0;
        std::size_t digits = 0;
        int year() const { return digits == 2 ? value + (value < 50 ? 2000 : 1900) : value; }
    };
    std::vector<Number> numbers;
    int month = 0;  ///< If it is named.
    bool slashed = false;
    bool spaced = true;  ///< Nothing but spaces and commas parts them.
};

std::optional<Pieces> split_date(std::string_view text) {
    constexpr std::string_view joints = "-/., '";
    constexpr std::string_view fillers =
        "st nd rd th of de t 年 月 日 년 월 일 mon tue wed thu fri sat sun monday tuesday wednesday thursday friday "
        "saturday sunday";
    Pieces pieces;
    for (std::size_t at = 0, end = 1; at < text.size(); at = end++) {
        if (joints.find(text[at]) != std::string_view::npos) {
            pieces.slashed = pieces.slashed || text[at] == '/';
            pieces.spaced = pieces.spaced && (text[at] == ' ' || text[at] == ',');
            continue;
        }
        while (end < text.size() && is_digit(text[end]) == is_digit(text[at]) &&
               joints.find(text[end]) == std::string_view::npos)
            ++end;
        const std::string_view piece = text.substr(at, end - at);
        if (is_digit(piece[0])) {
            if (piece.size() > 4) return std::nullopt;
            Pieces::Number& number = pieces.numbers.emplace_back(Pieces::Number{0, piece.size()});
            std::from_chars(piece.data(), piece.data() + piece.size(), number.value);
        } else if (among(piece, fillers)) {
            pieces.spaced = false;
        } else if (pieces.month == 0 && month_of(piece) != 0) {
            pieces.month = month_of(piece);
        } else {
            return std::nullopt;
        }
    }
    return pieces;
}

DateText calendar_days(const Pieces& pieces) {
    const auto sure = [](double days) { return DateText{days, days}; };
    const auto& n = pieces.numbers;
    if (pieces.month != 0) {
        if (n.size() == 1) return sure(civil_days(n[0].value, pieces.month, 1));
        if (n.size() != 2) return sure(missing);
        return sure(n[0].digits == 4 ? civil_days(n[0].value, pieces.month, n[1].value)
                                     : civil_days(n[1].year(), pieces.month, n[0].value));
    }
    if (pieces.spaced) return sure(missing);
    if (n.size() == 2 && n[0].digits == 4 && n[1].digits == 2) return sure(civil_days(n[0].value, n[1].value, 1));
    if (n.size() != 3 || n[1].digits > 2) return sure(missing);
    if (n[0].digits == 4) return sure(n[2].digits > 2 ? missing : civil_days(n[0].value, n[1].value, n[2].value));
    // 1.2.10 is more likely a plot's code.
    if (n[0].digits > 2 || (n[2].digits == 2 && !pieces.slashed && n[0].digits + n[1].digits < 4)) return sure(missing);
    return {civil_days(n[2].year(), n[1].value, n[0].value), civil_days(n[2].year(), n[0].value, n[1].value)};
}

/// Rewrites the forms whose parts are run together or out of order: 20210317T103000, a camera's 2021:03:17 10:30:00
/// and C's Wed Mar 17 10:30:00 2021.
std::string in_usual_order(const std::string& text) {
    static const std::regex basic(R"((\d{4})(\d\d)(\d\d)[t _](\d\d):?(\d\d):?(\d\d)?.*)");
    static const std::regex camera(R"((\d{4}):(\d\d):(\d\d)( .*)?)");
    static const std::regex year_last(R"((.*) (\d\d:\d\d:\d\d)(?: [-+a-z0-9]+)? (\d{4}))");
    std::smatch m;
    if (text.size() > 12 && is_digit(text[4]) && is_digit(text[7]) && std::regex_match(text, m, basic))
        return m.format(m[6].matched ? "$1-$2-$3 $4:$5:$6" : "$1-$2-$3 $4:$5");
    if (text[4] == ':' && std::regex_match(text, m, camera)) return m.format("$1-$2-$3$4");
    return text[text.size() - 5] == ' ' && text.find(':') != std::string::npos && std::regex_match(text, m, year_last)
               ? m.format("$1 $3 $2")
               : text;
}

}  // namespace

std::optional<DateText> read_date(std::string_view text) {
    if (text.size() > 60) return std::nullopt;
    const std::string plain = lower(narrowed(text));
    if (plain.size() < 6) return std::nullopt;
    const std::string copy = in_usual_order(plain);
    std::string_view day = copy;
    double time = 0;
    if (const std::size_t colon = day.find(':'); colon != std::string_view::npos) {
        const std::size_t hour = day.substr(0, colon).find_last_not_of("0123456789") + 1;
        const bool after_year = colon - hour == 4;  // SAS writes 17MAR2021:10:30:00
        time = read_time(day.substr(after_year ? colon + 1 : hour));
        day = day.substr(0, after_year ? colon : hour);
    }
    const std::optional<Pieces> pieces = split_date(day);
    if (!pieces) return std::nullopt;
    const auto [day_first, month_first] = calendar_days(*pieces);
    if (std::isnan(std::fmax(day_first, month_first) + time)) return std::nullopt;
    return DateText{day_first + time, month_first + time};
}

double read_loose_date(std::string_view text) {
    static const std::regex month_first(R"((\d\d?)[-/.](\d{4}))");
    static const std::regex named(R"(([^-/ '\d]{3,12})[-/ ']+(\d\d))");
    static const std::regex run_together(R"((\d{4})m?(\d\d)(\d\d)?(\d\d)?(\d\d)?)");
    const std::string plain = lower(trim(text.substr(0, 40)));
    std::smatch m;
    const auto part = [&](std::size_t k, int otherwise = 0) { return m[k].matched ? std::stoi(m[k]) : otherwise; };
    if (std::regex_match(plain, m, month_first)) return civil_days(part(2), part(1), 1);
    if (std::regex_match(plain, m, named)) return civil_days(Pieces::Number{part(2), 2}.year(), month_of(m.str(1)), 1);
    if (!std::regex_match(plain, m, run_together) || part(4) > 24 || part(5) > 59) return missing;
    return civil_days(part(1), part(2), part(3, 1)) + (part(4) * 3600.0 + part(5) * 60) / seconds_a_day;
}

double date_in_name(const std::string& name) {
    static const std::regex of_day(
        R"((?:^|\D)(\d{4})[-_.]?(\d\d)[-_.]?(\d\d)(?:[T ]?(\d\d)(?:[:.]?(\d\d))?(?:[:.]?\d\d)?|[-_.](\d\d)[:.]?(\d\d)(?:[:.]?\d\d)?)?(?!\d))");
    static const std::regex day_of_year(R"((?:^|\D)(\d{4})(\d{3})(?!\d))");
    static const std::regex of_month(R"((?:^|\D)(\d{4})[-_.]?(\d\d)(?!\d))");
    static const std::regex of_year(R"((?:^|\D)((?:18|19|20)\d\d)(?![0-9a-zA-Z]))");
    const std::string text = name.substr(0, 300);
    for (const std::regex* form : {&of_day, &day_of_year, &of_month, &of_year}) {
        for (std::sregex_iterator m(text.begin(), text.end(), *form); m != std::sregex_iterator(); ++m) {
            const auto part = [&](std::size_t k, int otherwise) {
                return k < m->size() && (*m)[k].matched ? std::stoi((*m)[k]) : otherwise;
            };
            double days = form == &day_of_year ? civil_days(part(1, 0), 1, 1) + part(2, 0) - 1
                                               : civil_days(part(1, 0), part(2, 1), part(3, 1));
            if (form == &day_of_year && (part(2, 0) < 1 || part(2, 0) > 366)) days = missing;
            const int hour = part(4, part(6, 0));
            const int minute = part(5, part(7, 0));
            if (!std::isnan(days))
                return days + (hour < 24 && minute < 60 ? (hour * 3600.0 + minute * 60) / seconds_a_day : 0);
        }
    }
    return missing;
}

double compact_date(double digits) {
    if (!(digits > 1e7 && digits < 1e8) || digits != std::floor(digits)) return missing;
    const auto whole = static_cast<int>(digits);
    return civil_days(whole / 10000, whole / 100 % 100, whole % 100);
}

std::string iso_date(double days) {
    if (!(days >= -719'162 && days < 2'932'896)) return {};
    const std::chrono::sys_seconds moment{std::chrono::seconds(std::llround(days * seconds_a_day))};
    const auto midnight = std::chrono::floor<std::chrono::days>(moment);
    const std::chrono::year_month_day date(midnight);
    const std::string text = fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()),
                                         static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
    const auto seconds = (moment - midnight).count();
    return seconds == 0 ? text
                        : fmt::format("{} {:02}:{:02}:{:02}", text, seconds / 3600, seconds / 60 % 60, seconds % 60);
}

}  // namespace bsps
