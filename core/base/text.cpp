#include "core/base/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace bsps {
namespace {

char lower_char(char c) {
    return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

}  // namespace

std::string_view trim(std::string_view text) {
    constexpr std::string_view no_break = "\u00a0";
    const auto is_blank = [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; };
    while (!text.empty()) {
        if (is_blank(text.front())) {
            text.remove_prefix(1);
        } else if (is_blank(text.back())) {
            text.remove_suffix(1);
        } else if (text.starts_with(no_break)) {
            text.remove_prefix(no_break.size());
        } else if (text.ends_with(no_break)) {
            text.remove_suffix(no_break.size());
        } else {
            break;
        }
    }
    return text;
}

std::string lower(std::string_view text) {
    std::string result(text);
    std::ranges::transform(result, result.begin(), lower_char);
    return result;
}

std::string simplified(std::string_view text) {
    std::string result = lower(text);
    std::erase_if(result, [](unsigned char c) { return c < 0x80 && (c < 'a' || c > 'z') && (c < '0' || c > '9'); });
    return result;
}

std::vector<std::string> split(std::string_view text, char separator) {
    std::vector<std::string> parts;
    for (std::size_t start = 0; start <= text.size();) {
        const std::size_t end = std::min(text.find(separator, start), text.size());
        parts.emplace_back(trim(text.substr(start, end - start)));
        start = end + 1;
    }
    return parts;
}

std::string join(std::span<const std::string> parts, std::string_view separator) {
    std::string result;
    for (std::size_t i = 0; i < parts.size(); ++i) result.append(i > 0 ? separator : "").append(parts[i]);
    return result;
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
        text.replace(at, from.size(), to);
}

bool among(std::string_view word, std::string_view list) {
    for (std::size_t start = 0; start < list.size();) {
        const std::size_t end = std::min(list.find(' ', start), list.size());
        if (list.substr(start, end - start) == word) return true;
        start = end + 1;
    }
    return false;
}

std::vector<std::string> words_of(std::string_view name) {
    std::string spaced;
    for (std::size_t i = 0; i < name.size(); ++i) {
        if (i > 0 && lower_char(name[i]) != name[i] && name[i - 1] >= 'a' && name[i - 1] <= 'z') spaced += ' ';
        spaced += simplified(name.substr(i, 1)).empty() ? ' ' : lower_char(name[i]);
    }
    std::vector<std::string> words = split(spaced, ' ');
    std::erase(words, "");
    return words;
}

std::string listing(std::span<const std::string> names, std::size_t most) {
    std::string result;
    const std::size_t shown = std::min(names.size(), most);
    for (std::size_t i = 0; i < shown; ++i) {
        const std::string name = fmt::format("\"{}\"", truncated(names[i], 60));
        result = i > 0 && i + 1 == names.size() ? say("{} and {}", result, name)
                                                : fmt::format("{}{}{}", result, i > 0 ? ", " : "", name);
    }
    return shown < names.size() ? say("{} and {} more", result, names.size() - shown) : result;
}

std::string_view truncated(std::string_view text, std::size_t bytes) {
    while (bytes > 0 && bytes < text.size() && (static_cast<unsigned char>(text[bytes]) & 0xC0U) == 0x80U) --bytes;
    return text.substr(0, bytes);
}

std::string distinct_name(std::string_view name, std::span<const std::string> taken, std::size_t bytes) {
    const auto is_taken = [&](const std::string& wanted) {
        return std::ranges::any_of(taken, [&](const std::string& other) {
            return std::ranges::equal(wanted, other, {}, lower_char, lower_char);
        });
    };
    std::string result(truncated(name, bytes));
    for (int number = 2; is_taken(result); ++number) {
        const std::string suffix = fmt::format("_{}", number);
        result = std::string(truncated(name, bytes - suffix.size())) + suffix;
    }
    return result;
}

std::string exact_text(double value) {
    return std::isnan(value) ? "" : fmt::format("{}", value);
}

std::string readable(double value, int digits) {
    if (!std::isfinite(value)) return "–";
    if (value == 0) return "0";
    const std::string sign = value < 0 ? "−" : "";
    const int magnitude = static_cast<int>(std::floor(std::log10(std::abs(value))));
    if (magnitude < -5 || magnitude > 11) return sign + fmt::format("{:.{}g}", std::abs(value), digits);
    const double unit = std::pow(10.0, magnitude + 1 - digits);
    std::string text =
        fmt::format("{:.{}f}", std::round(std::abs(value) / unit) * unit, std::max(0, digits - 1 - magnitude));
    if (text.find('.') != std::string::npos) {
        text.erase(text.find_last_not_of('0') + 1);
        if (text.back() == '.') text.pop_back();
    }
    for (std::size_t end = std::min(text.find('.'), text.size()); end > 3; end -= 3) text.insert(end - 3, ",");
    return sign + text;
}

int digits_for_range(double low, double high) {
    const double size = std::max(std::abs(low), std::abs(high));
    if (!(high > low)) return 6;
    const double digits = std::floor(std::log10(size)) - std::floor(std::log10((high - low) / 50)) + 1;
    return static_cast<int>(std::fmin(std::fmax(digits, 3), 12));
}

std::string counted(std::size_t count, std::string_view one, std::string_view several) {
    const std::string number = readable(static_cast<double>(count), 12);
    return format_translated(several, translated(one, several, count), fmt::make_format_args(number));
}

std::string percent(double share) {
    return std::isfinite(share) ? fmt::format("{:.0f}%", 100 * share) : "–";
}

double round_down(double value) {
    const double power = std::pow(10.0, std::floor(std::log10(value) + 1e-9));
    const double leading = value / power + 1e-9;
    if (leading >= 5) return 5 * power;
    return leading >= 2 ? 2 * power : power;
}

}  // namespace bsps
