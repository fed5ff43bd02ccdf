#include "tests/support/random_design.h"

#include "core/base/text.h"
#include "core/settings/candidate_text.h"

namespace bsps::test {
namespace {

constexpr std::size_t new_rows = 150;

/// Makes one design's columns in turn.
class Designer {
public:
    explicit Designer(std::uint64_t seed)
        : random_(seed),
          training_rows_(static_cast<std::size_t>(40 * std::pow(10, random_.uniform()))),
          rows_(training_rows_ + new_rows),
          family_(pick(std::array{families::gaussian(), families::gaussian(), families::gaussian(), families::count(),
                                  families::count(), families::amount(), families::amount(), families::binomial(),
                                  families::binary()})) {
        settings = {.response = "response", .family = family_, .test_column = "split", .test_value = "test"};
        description = fmt::format("{}, {} rows", family_->name, training_rows_);
        lay_out_places();
        make_signal();
        observe();
        add_candidates();
    }

    std::string csv() {
        std::string text = "response,split";
        for (const auto& [name, values] : columns_) text += "," + name;
        for (std::size_t row = 0; row < rows_; ++row) {
            const bool training = row < training_rows_;
            const bool censored = training && response_[row] < limit_;
            text += fmt::format("\n{}{},{}", censored ? "<" : "", censored ? limit_ : response_[row],
                                training ? "train" : "test");
            for (const auto& [name, values] : columns_) text += fmt::format(",{}", values[row]);
        }
        return text;
    }

    Settings settings;
    std::string description;
    std::vector<std::string> sources;  ///< Of attached candidates, as the command line spells them.

private:
    double between(double low, double high) { return std::lerp(low, high, random_.uniform()); }
    bool chance(double probability) { return random_.uniform() < probability; }
    template <class Choices>
    Choices::value_type pick(const Choices& choices) {
        return choices.at(random_.below(choices.size()));
    }
    std::string pick_word(const std::vector<std::string>& words) {
        const std::string word = pick(words);
        description += ", " + word;
        return word;
    }
    std::vector<double> each_row(const std::function<double(std::size_t)>& value) const {
        std::vector<double> values(rows_);
        for (std::size_t row = 0; row < rows_; ++row) values[row] = value(row);
        return values;
    }
    /// A lognormal with a mean near 0 and an sd near 1.
    double skewed() { return (std::exp(0.9 * random_.normal()) - 1.5) / 1.6; }

    void lay_out_places() {
        const std::string layout = pick_word({"scattered", "scattered", "clusters", "road", "stations"});
        const std::size_t groups = layout == "clusters"
                                       ? 4 + random_.below(8)
                                       : std::max<std::size_t>(12, training_rows_ / (3 + random_.below(7)));
        const double bias_sd = between(0, 0.4);
        std::vector<std::array<double, 3>> centres(groups + 40);
        for (auto& centre : centres) centre = {random_.uniform(), random_.uniform(), bias_sd * random_.normal()};
        std::vector<double>& x = columns_["x"] = each_row([&](std::size_t) { return random_.uniform(); });
        std::vector<double>& y = columns_["y"] = each_row([&](std::size_t) { return random_.uniform(); });
        station_bias_.resize(rows_);
        for (std::size_t row = 0; row < rows_; ++row) {
            const bool may_be_new_station = layout == "stations" && row >= training_rows_;
            const auto [east, north, bias] = centres[random_.below(may_be_new_station ? centres.size() : groups)];
            if (layout == "road") y[row] = 0.5 + 0.2 * std::sin(5 * x[row]) + 0.02 * random_.normal();
            if (layout == "stations") std::tie(x[row], y[row], station_bias_[row]) = std::tuple(east, north, bias);
            if (layout != "clusters") continue;
            x[row] = east + 0.04 * random_.normal();
            y[row] = north + 0.04 * random_.normal();
        }
    }

    /// A covariate, plus a field made of random waves whose covariance is exponential.
    void make_signal() {
        constexpr int waves = 200;
        const bool skew = chance(0.4);
        const std::vector<double>& covariate = columns_["z"] =
            each_row([&](std::size_t) { return skew ? skewed() : random_.normal(); });
        const double slope = between(0.2, 0.8);
        signal_ = each_row([&](std::size_t row) { return slope * std::clamp(covariate[row], -3.0, 3.0); });
        const double range = between(0.1, 0.5);
        const double amplitude = between(0.3, 1) * std::sqrt(2.0 / waves);
        for (int wave = 0; wave < waves; ++wave) {
            const double length = range * std::abs(random_.normal());
            const double across = random_.normal() / length;
            const double along = random_.normal() / length;
            const double phase = between(0, 2 * std::numbers::pi);
            for (std::size_t row = 0; row < rows_; ++row)
                signal_[row] += amplitude * std::cos(across * columns_["x"][row] + along * columns_["y"][row] + phase);
        }
    }

    void observe() {
        if (family_ == families::gaussian()) observe_measurements();
        if (family_ == families::amount()) observe_amounts();
        if (family_ == families::count()) observe_counts();
        if (family_->link.probability) observe_successes();
        if (!family_->additive || !chance(0.25)) return;
        std::vector<double> positive = response_;
        std::erase(positive, 0);
        limit_ = quantile(positive, between(0.1, 0.5));
        description += ", censored";
    }

    void observe_measurements() {
        const std::string kind = pick_word({"normal", "student", "skewed", "outliers", "uneven"});
        const double sd = between(0.2, 1);
        truth_ = each_row([&](std::size_t row) { return 10 + signal_[row]; });
        response_ = each_row([&](std::size_t row) {
            double noise = kind == "skewed" ? skewed() : random_.normal();
            if (kind == "student") noise /= std::sqrt(2 * random_.gamma(1.5));
            if (kind == "outliers" && chance(0.04)) noise *= 8;
            if (kind == "uneven") noise *= std::exp(1.5 * (columns_["x"][row] - 0.5));
            return truth_[row] + station_bias_[row] + sd * noise;
        });
    }

    void observe_amounts() {
        const bool lognormal = pick_word({"gamma", "lognormal"}) == "lognormal";
        const double zeros = chance(0.6) ? between(0, 0.6) : 0;
        const double shape = between(0.7, 6);
        truth_ = each_row([&](std::size_t row) { return 5 * std::exp(signal_[row]); });
        response_ = each_row([&](std::size_t row) {
            const double factor = lognormal ? std::exp(0.77 * random_.normal() - 0.3) : random_.gamma(shape) / shape;
            return chance(zeros) ? 0 : truth_[row] * std::exp(station_bias_[row]) * factor / (1 - zeros);
        });
    }

    void observe_counts() {
        const double level = between(-1, 3.5);
        const double dispersion = between(0.01, 1.2);
        if (chance(0.5)) settings.exposure = "effort";
        const std::vector<double>& effort = columns_["effort"] =
            each_row([&](std::size_t) { return settings.exposure.empty() ? 1 : std::exp(0.6 * random_.normal()); });
        truth_ = each_row([&](std::size_t row) { return level + signal_[row]; });
        response_ = each_row([&](std::size_t row) {
            const double factor = random_.gamma(1 / dispersion) * dispersion;
            return random_.poisson(effort[row] * std::exp(truth_[row] + station_bias_[row]) * factor);
        });
    }

    void observe_successes() {
        const double level = between(-2, 1);
        const double scatter = family_->trials ? between(0, 0.7) : 0;
        if (family_->trials) settings.trials = "trials";
        const std::vector<double>& trials = columns_["trials"] =
            each_row([&](std::size_t) { return family_->trials ? 3 + random_.below(57) : 1; });
        truth_ = each_row([&](std::size_t row) { return level + 1.5 * signal_[row]; });
        response_ = each_row([&](std::size_t row) {
            const double probability = logistic(truth_[row] + station_bias_[row] + scatter * random_.normal());
            double successes = 0;
            for (int trial = 0; trial < trials[row]; ++trial) successes += chance(probability) ? 1 : 0;
            return successes;
        });
    }

    void add_candidates() {
        if (chance(0.3)) {
            const std::string interpolator = family_->classes ? pick_word({"idw"}) : pick_word({"idw", "kriging"});
            settings.candidates = {{.name = "line", .model = "linear:z"},
                                   {.name = "near", .model = interpolator + ":"}};
            return;
        }
        attach(pick_word({"good", "biased", "damped", "local"}));
        for (std::size_t more = random_.below(4); more > 0; --more)
            attach(pick_word({"good", "good", "biased", "damped", "local", "wild", "useless"}));
    }

    void attach(const std::string& kind) {
        const std::string name = fmt::format("c{}", sources.size());
        const double centre = mean(truth_);
        const double sd = std::sqrt(variance(truth_));
        const double error = between(0.2, 0.8) * sd;
        const double bias = chance(0.5) ? sd : -sd;
        const double leap = family_->additive ? 50 * sd : between(4, 10);
        columns_[name] = each_row([&](std::size_t row) {
            const double own_error = kind == "local" ? error * std::exp(2 * columns_["y"][row] - 1) : error;
            double value = truth_[row] + own_error * random_.normal();
            if (kind == "biased") value += bias;
            if (kind == "damped") value = std::lerp(centre, value, 0.4);
            if (kind == "useless") value = centre + sd * random_.normal();
            if (kind == "wild" && chance(0.02)) value += leap;
            return family_ == families::amount() ? std::max(value, 0.0) : value;
        });
        std::string source = name + "=" + name;
        if (chance(0.5)) {
            const double unevenness = between(0, 1.2);
            columns_[name + "v"] =
                each_row([&](std::size_t) { return square(error) * std::exp(unevenness * random_.normal()); });
            source += ":" + name + "v";
        }
        if (!family_->additive) source += family_->link.probability ? ":scale=logit" : ":scale=log";
        sources.push_back(source + ":fitted=out-of-fold");
    }

    Random random_;
    std::size_t training_rows_;
    std::size_t rows_;
    Family family_;
    std::map<std::string, std::vector<double>> columns_;
    std::vector<double> station_bias_;
    std::vector<double> signal_;
    std::vector<double> truth_;  ///< What a perfect candidate would say.
    std::vector<double> response_;
    double limit_ = -infinity;
};

}  // namespace

RandomDesign::RandomDesign(std::uint64_t seed) {
    Designer designer(seed);
    table = table_of(designer.csv());
    settings = designer.settings;
    description = fmt::format("design {}: {}", seed, designer.description);
    for (const std::string& source : designer.sources)
        settings.candidates.push_back(parse_candidates(source, table.get()).at(0));
}

}  // namespace bsps::test
