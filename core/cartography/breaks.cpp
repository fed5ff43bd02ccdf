#include "core/cartography/breaks.h"

#include "core/base/text.h"
#include "core/settings/options.h"

namespace bsps {
namespace {

/// The double nearest to a short decimal, so that 3 * 0.1 becomes 0.3.
double decimal(double value) {
    return value_of<double>({"breaks", fmt::format("{:.13g}", value)});
}

bool is_well_inside(double value, double low, double high) {
    const double slack = 1e-6 * (high - low);
    return value > low + slack && value < high - slack;
}

/// `low` and `high` are the ends of the outer classes.
std::vector<double> rounded_breaks(std::vector<double> breaks, double low, double high) {
    breaks = distinct_values(breaks);
    std::erase_if(breaks, [&](double value) { return !(value > low && value < high); });
    std::vector<double> rounded;
    for (std::size_t k = 0; k < breaks.size(); ++k) {
        const double below = breaks[k] - (k == 0 ? low : breaks[k - 1]);
        const double above = (k + 1 == breaks.size() ? high : breaks[k + 1]) - breaks[k];
        const double unit = round_down(std::min(below, above) / 5);
        rounded.push_back(decimal(std::round(breaks[k] / unit) * unit));
    }
    return distinct_values(rounded);
}

}  // namespace

Breaks parse_breaks(const std::string& text) {
    if (const std::optional<Classing> method = named<Classing>(text)) return {*method};
    Breaks breaks;
    try {
        for (const std::string& part : split(text, ','))
            breaks.typed.push_back(value_of<double>({"breaks", std::string(trim(part))}));
    } catch (const UsageError&) {
        breaks.typed.clear();
    }
    if (breaks.typed.empty() || breaks.typed.size() > most_breaks || distinct_values(breaks.typed) != breaks.typed)
        throw UsageError(say("Breaks are up to {} rising numbers, such as 100,200,500, or one of {}.", most_breaks,
                             listing(names_of<Classing>())));
    return breaks;
}

std::string breaks_text(const Breaks& breaks) {
    if (breaks.typed.empty()) return breaks.method == Classing::automatic ? "" : name_of(breaks.method);
    std::vector<std::string> numbers(breaks.typed.size());
    std::ranges::transform(breaks.typed, numbers.begin(), exact_text);
    return join(numbers, ",");
}

std::vector<double> equal_breaks(double low, double high, std::size_t classes) {
    std::vector<double> breaks;
    for (std::size_t k = 1; k < classes; ++k) breaks.push_back(std::lerp(low, high, 1.0 * k / classes));
    return breaks;
}

std::vector<double> round_breaks(double low, double high, std::size_t classes) {
    const double power = std::pow(10.0, std::floor(std::log10((high - low) / classes)));
    std::vector<double> breaks;
    for (const double factor : {1.0, 2.0, 2.5, 5.0, 10.0, 20.0}) {
        const double step = factor * power;
        breaks.clear();
        for (auto k = static_cast<std::int64_t>(std::floor(low / step)); k * step < high; ++k) {
            if (is_well_inside(k * step, low, high)) breaks.push_back(decimal(k * step));
        }
        if (breaks.size() < classes) break;
    }
    return breaks;
}

std::vector<double> log_breaks(double low, double high, std::size_t classes) {
    static const std::vector<std::vector<double>> series{
        {1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8}, {1, 1.5, 2, 3, 5, 7}, {1, 1.5, 2.5, 5}, {1, 2, 5}, {1, 3}, {1}};
    std::vector<double> breaks;
    for (const std::vector<double>& factors : series) {
        breaks.clear();
        for (auto power = static_cast<int>(std::floor(std::log10(low))); power <= std::log10(high); ++power) {
            for (const double factor : factors) {
                const double value = factor * std::pow(10.0, power);
                if (value > low && value < high) breaks.push_back(decimal(value));
            }
        }
        if (breaks.size() < classes) break;
    }
    // Over very many powers of ten, the smallest values share a class.
    if (breaks.size() >= classes) breaks.erase(breaks.begin(), breaks.end() - (classes - 1));
    return breaks.size() < 2 ? round_breaks(low, high, classes) : breaks;
}

std::vector<double> diverging_breaks(double centre, double reach) {
    const double step = round_down(reach / 2.01);
    const double inner = round_down(step / 2);
    const double middle = std::round(centre / inner) * inner;
    std::vector<double> breaks;
    for (const double offset : {inner, step, 2 * step, 3 * step}) {
        if (is_well_inside(offset, 0, reach))
            breaks.insert(breaks.end(), {decimal(middle - offset), decimal(middle + offset)});
    }
    for (double& value : breaks) value = std::abs(value) < 1e-9 * reach ? 0 : value;
    return distinct_values(breaks);
}

std::vector<double> quantile_breaks(const std::vector<double>& values, std::size_t classes) {
    std::vector<double> breaks;
    for (const double share : equal_breaks(0, 1, classes)) breaks.push_back(quantile(values, share));
    return rounded_breaks(breaks, quantile(values, 0), quantile(values, 1));
}

std::vector<double> natural_breaks(std::vector<double> values, std::size_t classes) {
    std::ranges::sort(values);
    values = select(values, spread_indices(values.size(), 1000));
    const std::size_t count = values.size();
    classes = std::min(classes, count);
    if (classes < 2) return {};
    std::vector<double> sums{0};
    for (const double value : values) sums.push_back(sums.back() + value - values[count / 2]);
    // The total sum of squares is fixed, so the best classes have the largest sum of (their sum)^2 / (their count).
    std::vector<std::vector<double>> best(classes + 1, std::vector(count + 1, -infinity));
    std::vector last_start(classes + 1, std::vector<std::size_t>(count + 1));
    best[0][0] = 0;
    for (std::size_t made = 1; made <= classes; ++made) {
        for (std::size_t end = made; end <= count; ++end) {
            for (std::size_t start = made - 1; start < end; ++start) {
                const double between = best[made - 1][start] + square(sums[end] - sums[start]) / (end - start);
                if (!(between > best[made][end])) continue;
                best[made][end] = between;
                last_start[made][end] = start;
            }
        }
    }
    std::vector<double> breaks;
    for (std::size_t made = classes, end = count; made > 1; --made) {
        end = last_start[made][end];
        breaks.push_back((values[end - 1] + values[end]) / 2);
    }
    return rounded_breaks(breaks, values.front(), values.back());
}

bool are_skewed(std::vector<double> values) {
    const double low = quantile(values, 0.02);
    const double high = quantile(values, 0.98);
    if (!(low > 0 && high >= 5 * low)) return false;
    std::erase_if(values, [&](double value) { return value < low || value > high; });
    const double own = skewness(values);
    for (double& value : values) value = std::log(value);
    return own > 0.75 && std::abs(skewness(values)) < own;
}

std::vector<double> with_break_at(std::vector<double> breaks, double limit) {
    if (breaks.size() > 1) {
        const auto above = std::clamp(std::ranges::lower_bound(breaks, limit), breaks.begin() + 1, breaks.end() - 1);
        const double width = *above - *(above - 1);
        const auto nearest = limit - *(above - 1) < *above - limit ? above - 1 : above;
        if (std::abs(*nearest - limit) < width / 3) breaks.erase(nearest);
    }
    breaks.push_back(limit);
    return distinct_values(breaks);
}

}  // namespace bsps
