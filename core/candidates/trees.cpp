#include "core/candidates/learner.h"

#include <mutex>

#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/candidates/booster.h"

namespace bsps {
namespace {

constexpr std::size_t most_rounds = 2000;
constexpr std::size_t patience = 50;
constexpr std::size_t forest_rounds = 10;
constexpr std::size_t trees_per_forest_round = 10;
/// Categories are numbered by frequency. Beyond this many, the rarer ones share the last column.
constexpr std::size_t most_indicators = 48;

/// By variable, the value that stands for a blank. XGBoost learns where blanks go from those in training, and sends
/// them down one fixed side of every split that met none. So it gets to see them only where they are common.
std::vector<double> stand_ins(const Sample& sample) {
    std::vector<double> result;
    for (const Variable& variable : sample.frame->variables) {
        const std::vector<double> values = select(variable.values, sample.rows);
        const std::size_t blanks = std::ranges::count_if(values, [](double value) { return std::isnan(value); });
        result.push_back(variable.levels > 0 || blanks >= std::min<std::size_t>(20, values.size() / 10 + 1)
                             ? missing
                             : quantile(values, 0.5));
    }
    return result;
}

TreeData features(const Frame& frame, const Rows& rows, const std::vector<double>& for_blanks) {
    std::vector<float> values;
    for (const std::size_t row : rows) {
        for (std::size_t v = 0; v < frame.variables.size(); ++v) {
            const Variable& variable = frame.variables[v];
            const double value =
                std::isnan(variable.values[row]) && v < for_blanks.size() ? for_blanks[v] : variable.values[row];
            if (variable.levels == 0) values.push_back(std::clamp(value, -1e30, 1e30));
            for (std::size_t level = 0; level < std::min(variable.levels, most_indicators); ++level) {
                values.push_back(std::min<double>(value, most_indicators - 1) == level ? 1 : 0);
            }
        }
        if (!frame.location) continue;
        // The diagonals let a tree cut the map in four directions.
        const double x = frame.east[row];
        const double y = frame.north[row];
        for (const double axis : {x, y, x + y, x - y}) values.push_back(axis);
    }
    return {values, values.size() / rows.size()};
}

/// Boosted trees or a random forest, from XGBoost. Tuning tries a few settings against a fifth of the rows, and stops
/// boosting when that fifth no longer gains.
///
/// Boosting works on the link scale. A forest averages the response itself, which is then carried to that scale.
class Trees final : public Learner {
public:
    explicit Trees(bool forest) : forest_(forest) {}

    LearnerTuning tune(const Sample& sample, const Job& job) const override {
        return best_of(choices_for(sample), sample, job);
    }

    LearnerTuning tune_roughly(const Sample& sample, const Job& job) const override {
        const std::vector<LearnerTuning> choices = choices_for(sample);
        return best_of({choices[choices.size() / 2]}, sample, job);
    }

    void fit(const Sample& sample, const LearnerTuning& tuning, const Job& job) override {
        LearnerTuning settings = tuning;
        grow(sample, nullptr, settings, job);
    }

    Forecasts predict(const Frame& frame, const Rows& rows) const override {
        std::call_once(loaded_, [&] {
            for (const std::string& bytes : saved_) boosters_.emplace_back().load(bytes);
        });
        TreeData data = features(frame, rows, for_blanks_);
        data.set("base_margin", std::vector<double>(rows.size()));
        std::vector<double> margins(rows.size());
        for (const Booster& booster : boosters_) add_share(booster.predict(data), boosters_.size(), margins);
        for (double& margin : margins) margin = to_link(margin);
        return {margins, std::vector<double>(rows.size()), {}};
    }

    void describe(Archive& archive) override {
        std::size_t count = saved_.size();
        archive("family", family_)("base", base_)("scale", scale_)("models", count)("for_blanks", for_blanks_);
        if (archive.loading()) saved_.resize(std::min(count, forest_rounds));
        for (std::size_t i = 0; i < saved_.size(); ++i)
            archive.bytes(("model_" + std::to_string(i)).c_str(), saved_[i]);
    }

private:
    std::vector<LearnerTuning> choices_for(const Sample& sample) const {
        // Records crowd where people look. Deep trees learn that, and no test on the records can show it.
        if (forest_ && sample.family->background) return {{.depth = 10, .leaf_weight = 5, .feature_share = 0.25}};
        if (sample.family->background) return {{.depth = 3, .rounds = 300, .leaf_weight = 5, .feature_share = 0.25}};
        if (forest_)
            return {{.depth = 14, .leaf_weight = 3, .feature_share = 0.35},
                    {.depth = 12, .leaf_weight = 10, .feature_share = 0.6}};
        std::vector<LearnerTuning> choices;
        for (const std::size_t depth : {8, 6, 4, 3})
            choices.push_back(
                {.depth = depth, .rounds = most_rounds, .leaf_weight = depth > 4 ? 8.0 : 3.0, .feature_share = 0.5});
        return choices;
    }

    LearnerTuning best_of(std::vector<LearnerTuning> choices, const Sample& sample, const Job& job) const {
        if (forest_ && choices.size() == 1) return choices.front();
        Random random(sample.seed, Stream::learner, 1);
        const std::vector<std::size_t> folds = sample.folds(5, random);
        std::array<Rows, 2> parts;
        for (std::size_t i = 0; i < sample.size(); ++i) parts[folds[i] == 0 ? 1 : 0].push_back(i);
        const Sample training = sample.subset(parts[0]);
        const Sample check = sample.subset(parts[1]);
        std::vector<double> losses(choices.size());
        const std::vector<Job> jobs = job.parts(choices.size());
        parallel_each(choices.size(), [&](std::size_t c) {
            Trees trial(forest_);
            losses[c] = trial.grow(training, &check, choices[c], jobs[c]);
            jobs[c].report("", 1);
        });
        return choices[std::ranges::min_element(losses) - losses.begin()];
    }

    static void add_share(const std::vector<double>& values, std::size_t parts, std::vector<double>& sums) {
        for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += values[i] / parts;
    }

    double to_link(double margin) const {
        return forest_ ? family_->from_average(scale_ * margin, base_) : base_ + scale_ * margin;
    }

    TreeData labelled(const Sample& sample) const {
        TreeData data = features(*sample.frame, sample.rows, for_blanks_);
        std::vector<double> labels = sample.response;
        std::vector<double> weights = sample.weight;
        std::vector<double> margins(sample.size());
        for (std::size_t i = 0; i < sample.size(); ++i) {
            if (forest_ || family_->additive) {
                const auto [label, weight] = family_->to_average(labels[i], base_, sample.offset[i]);
                labels[i] = label / scale_;
                weights[i] *= weight;
            } else {
                margins[i] = base_ + sample.offset[i];
            }
        }
        const double average = mean(weights);
        for (double& weight : weights) weight /= average;
        data.set("label", labels);
        data.set("weight", weights);
        data.set("base_margin", margins);
        return data;
    }

    void configure(Booster& booster, const LearnerTuning& tuning, std::size_t rows, std::uint64_t seed) const {
        booster.set("objective", forest_ ? "reg:squarederror" : family_->boosting);
        booster.set("base_score", "0.5");
        booster.set("tree_method", "hist");
        booster.set("seed", std::to_string(seed % 1'000'003));
        booster.set("max_depth", std::to_string(tuning.depth));
        booster.set("min_child_weight", exact_text(tuning.leaf_weight));
        booster.set("colsample_bynode", exact_text(tuning.feature_share));
        booster.set("subsample", forest_ ? "0.63" : "0.8");
        booster.set("eta", forest_ ? "1" : "0.04");
        booster.set("lambda", forest_ ? "0" : "1");
        // Every node tries every bin, which on few rows takes far longer than sorting the rows into them.
        booster.set("max_bin", std::to_string(forest_ ? 64 : std::clamp<std::size_t>(rows / 30, 32, 256)));
        if (forest_)
            booster.set("num_parallel_tree", std::to_string(trees_per_forest_round * (family_->background ? 4 : 1)));
    }

    double loss(const Sample& check, const std::vector<double>& margins) const {
        double total = 0;
        for (std::size_t i = 0; i < check.size(); ++i)
            total += check.weight[i] * family_->deviance(check.response[i], to_link(margins[i]) + check.offset[i]);
        return total;
    }

    /// With `check`, returns the lowest loss on it and sets the rounds that gave it. Without, keeps the trees.
    double grow(const Sample& sample, const Sample* check, LearnerTuning& tuning, const Job& job) {
        family_ = sample.family;
        for_blanks_ = stand_ins(sample);
        base_ = sample.null_link();
        const double spread = family_->additive ? variance(sample.response) : 1;
        scale_ = spread > 0 ? std::sqrt(spread) : 1;
        const TreeData training = labelled(sample);
        TreeData checking =
            features(*sample.frame, check != nullptr ? check->rows : Rows{sample.rows.front()}, for_blanks_);
        std::vector<double> margins(check != nullptr ? check->size() : 1);
        checking.set("base_margin", margins);
        // A forest is grown as several small ones, so that it can be stopped between them.
        const std::size_t parts = forest_ ? forest_rounds : 1;
        const std::size_t rounds = forest_ ? 1 : tuning.rounds;
        double best = infinity;
        for (std::size_t part = 0; part < parts; ++part) {
            Booster booster({&training, &checking});
            configure(booster, tuning, sample.size(), sample.seed + part);
            for (std::size_t round = 1, best_round = 0;
                 round <= rounds && (check == nullptr || round < best_round + patience); ++round) {
                const bool open_ended = check != nullptr && !forest_;
                job.report("", open_ended ? -std::expm1(-1.0 * round / 300) : (part + 1.0 * round / rounds) / parts);
                booster.add_round(round, training);
                if (check == nullptr || forest_ || round % 5 != 0) continue;
                const double current = loss(*check, booster.predict(checking));
                if (current < best) best_round = tuning.rounds = round;
                best = std::min(best, current);
            }
            if (check == nullptr) saved_.push_back(booster.save());
            if (check != nullptr && forest_) add_share(booster.predict(checking), parts, margins);
        }
        return check != nullptr && forest_ ? loss(*check, margins) : best;
    }

    bool forest_;
    Family family_;
    double base_ = 0;
    double scale_ = 1;
    std::vector<double> for_blanks_;
    std::vector<std::string> saved_;
    mutable std::once_flag loaded_;
    mutable std::vector<Booster> boosters_;
};

}  // namespace

LearnerKind learners::boosted() {
    static const LearnerTraits traits{.name = "boosted",
                                      .label = "Boosted trees",
                                      .make = make_learner<Trees, false>,
                                      .has_variance = false,
                                      .partitions = true};
    return LearnerKind(traits);
}

LearnerKind learners::forest() {
    static const LearnerTraits traits{.name = "forest",
                                      .label = "Random forest",
                                      .make = make_learner<Trees, true>,
                                      .has_variance = false,
                                      .partitions = true};
    return LearnerKind(traits);
}

}  // namespace bsps
