#include "core/io/placeholders.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <string>

namespace bsps {
namespace {

/// No measurement is as large as this.
constexpr double absurd = 1e30;
constexpr std::size_t fewest_repeats = 3;

enum class Shape : std::uint8_t {
    none,
    weak,    ///< Such as -9, -88 or 99, which are often true.
    strong,  ///< Such as -99.9, 9999 or 1e20.
    limit    ///< The end of a type of integer.
};

Shape shape_of(double value) {
    const double size = std::abs(value);
    if (size >= absurd) return Shape::strong;
    // Up to three decimals, as a float holds them.
    if (!(size >= 9) || std::abs(size * 1000 - std::round(size * 1000)) > 1e-4 * size) return Shape::none;
    static constexpr std::array limits{255.0,   -128.0,       32767.0,       -32767.0,      -32768.0,    65535.0,
                                       65534.0, 2147483647.0, -2147483647.0, -2147483648.0, 4294967295.0};
    if (std::ranges::find(limits, value) != limits.end()) return Shape::limit;
    if (value == -999.25) return Shape::strong;  // of well logs
    std::string digits = fmt::format("{:.6e}", size).erase(8).erase(1, 1);
    digits.erase(digits.find_last_not_of('0') + 1);
    // Longer runs of nines round to this too.
    if (digits == "1")
        return size > 9.9e6 && (value < 0 || size > 9.9e14 || std::fmod(size, 10) != 0) ? Shape::strong : Shape::none;
    const std::size_t run = std::min(digits.find_first_not_of(digits[0]), digits.size());
    const bool nines = digits[0] == '9';
    if (value > 0 && (size < 99 || (std::fmod(size, 10) == 0 && size < 1e15))) return Shape::none;
    if (run == digits.size() && nines && (run > 1 || size == 9))
        return size >= (value < 0 ? 99 : 999) ? Shape::strong : Shape::weak;
    if (size != std::floor(size) || size < 66) return Shape::none;
    if (nines && run >= 3 && run + 1 == digits.size()) return Shape::strong;  // -9998
    const bool alike = run == digits.size() && digits[0] >= '6' && run >= (value < 0 ? 2 : 3);
    return alike ? (run >= 4 ? Shape::strong : Shape::weak) : Shape::none;
}

}  // namespace

void Placeholders::learn(std::span<const double> values) {
    double last_code = missing;
    for (const double value : values) {
        if (!(value < low_ || value > high_) || value == last_code) continue;
        if (shape_of(value) == Shape::none) {
            trust({&value, 1});
        } else {
            last_code = value;
        }
    }
}

void Placeholders::trust(std::span<const double> values) {
    for (const double value : values) {
        low_ = std::fmin(low_, value);
        high_ = std::fmax(high_, value);
    }
}

bool Placeholders::leaves_doubt(std::span<const double> values) const {
    return std::ranges::any_of(values, [&](double value) { return value < low_ || value > high_; });
}

bool Placeholders::is_far(double code, bool repeated) const {
    const Shape shape = shape_of(code);
    const double size = std::abs(code);
    if (size >= absurd) return true;
    if (low_ > high_) return shape != Shape::weak && (code < 0 || size > 1e15);
    const double width = high_ - low_;
    const double gap = std::max(low_ - code, code - high_);
    if (gap < size / 3) return false;
    if (code < 0 && shape == Shape::weak) return repeated ? low_ >= 0 || gap > width : gap > 3 * width;
    if (code < 0) return low_ >= 0 || gap > width || (repeated && low_ > code / 10);
    // A hot spot can be any large number, and a mask may hold 0 and 255, so these need more to convict them.
    if (code > high_ + 10 * width && (size >= 9999 || (shape == Shape::strong && width > 0))) return true;
    const double widths = shape == Shape::limit ? 1 : (shape == Shape::strong ? 2 : 4);
    return repeated && width > 0 && code > high_ + widths * width;
}

std::vector<double> Placeholders::drop(std::span<double> values, bool repeated, std::span<const double> spared) const {
    std::map<double, std::size_t> outside;
    for (const double value : values) {
        if (value < low_ || value > high_) ++outside[value];
    }
    std::vector<double> codes;
    for (const auto& [value, count] : outside) {
        if (shape_of(value) != Shape::none && is_far(value, repeated || count >= fewest_repeats) &&
            std::ranges::find(spared, value) == spared.end())
            codes.push_back(value);
    }
    for (double& value : codes.empty() ? std::span<double>() : values) {
        if (!std::isnan(value) && std::ranges::binary_search(codes, value)) value = missing;
    }
    return codes;
}

}  // namespace bsps
