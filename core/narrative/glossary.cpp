#include "core/base/text.h"
#include "core/narrative/findings.h"

namespace bsps {

std::vector<std::pair<std::string, std::string>> glossary() {
    std::vector<std::pair<std::string, std::string>> terms{
        {"Response", "The quantity that was observed, and that the models predict."},
        {"Candidate", "One model's predictions. The synthesis combines several."},
        {"Weight", "How much a model counts at a place. Weights may be negative, and need not add up to 1."},
        {"Leader", "The model with the largest weight at a place. It need not be the most accurate one."},
        {"Own error", "A model's root mean squared error when it is used alone."},
        {"Bias", "How far a model is too high on average. Below zero, it is too low."},
        {"Margin", "How far an estimate could be off by chance: half the width of its 95% interval."},
        {"Share of a model", "The size of a model's weight, as a part of the sizes of all weights there."},
        {"Intercept", "The local shift that is left after the models are weighted: what all of them miss."},
        {"Interval", "A range that should hold the true value as often as its level says, such as 95 times in 100."},
        {"Held-out rows", "Rows that the synthesis never saw, kept aside to test it fairly."},
        {"Out-of-fold",
         "Predicted by a fit that did not see the row. A model that has seen its rows looks better than it is."},
        {"MSE", "Mean squared error. Lower is better. Large misses count for more than in the MAE."},
        {"MAE", "Mean absolute error: how far off a prediction is on average. Lower is better."},
        {"CRPS", "A score for the whole predicted distribution, in the response's units. Lower is better."},
        {"Coverage",
         "How often the held-out value fell inside its interval. It should be close to the interval's level."},
        {"Interval length", "The mean width of the intervals. Shorter is better, as long as the coverage holds."},
        {"AUC",
         "How often a row with a 1 gets a higher probability than a row with a 0. Guessing gives 0.5, and 1 is "
         "perfect."},
        {"ROC curve",
         "The share of ones found against the share of false alarms, as the cut-off moves. Higher is better."},
        {"Cutoff", "The prediction from which a place counts as a yes."},
        {"Sensitivity", "The share of the true yeses that a cutoff finds."},
        {"Specificity", "The share of the true noes that a cutoff rules out."},
        {"TSS", "True skill statistic: sensitivity plus specificity minus 1. Guessing gives 0, and 1 is perfect."},
        {"Importance", "A covariate's share of the error that shuffling the covariates, one at a time, would add."},
        {"Boyce index",
         "How steadily records grow denser, against the background, as the map rises. 1 is perfect, and 0 is no "
         "guide."},
        {"Background points", "Places drawn from the whole area, to compare records with. They are not absences."},
        {"Kriging", "Interpolation that learns from the data how alike two places are at each distance."},
        {"Brier score", "The mean squared error of a probability. Lower is better."},
        {"Log loss", "A score for probabilities that punishes confident mistakes. Lower is better."},
        {"Simple average", "All models with equal weights, everywhere."},
        {"Bates–Granger", "An average in which a model counts for more where it claims to be surer."},
        {"Model averaging",
         "Bayesian model averaging: one weight a model, by how probable the model is. One model usually takes it all."},
        {"Super learner", "The one set of weights for the whole map that predicts the training rows best."},
        {"Constant weights", "The same combination, but with one weight for each model over the whole map."},
        {"Spatial blocks", "Validation that holds out whole areas. It tells how well unsampled areas are predicted."},
        {"Overlap",
         "How far two models' errors move together at a site, once the response is known. Strongly negative means that "
         "either could explain it."},
        {"Chain", "One independent run of the random search that explores the possible weights."},
        {"Converged",
         "The chains agree with each other, and have made enough independent draws for the maps to be stable."},
        {"R-hat", "How far the chains disagree. 1 is full agreement; above 1.05 is too much."},
        {"Effective draws", "How many independent draws the correlated draws are worth (ESS)."},
        {"CRS", "Coordinate reference system: what the coordinates mean on the Earth."},
    };
    for (auto& entry : terms) entry = {say(entry.first), say(entry.second)};
    return terms;
}

std::vector<std::pair<std::string, std::string>> glossary_for(const std::string& text) {
    const std::string lowered = lower(text);
    const auto is_letter = [](char letter) { return letter >= 'a' && letter <= 'z'; };
    const auto is_used = [&](const std::string& term) {
        // Without its ending, so that "chains" and "converge" count. A short term must stand alone.
        std::string stem = lower(term);
        const bool is_short = stem.size() < 5;
        if (stem.size() > 7 && is_letter(stem.back())) stem.pop_back();
        for (std::size_t at = lowered.find(stem); at != std::string::npos; at = lowered.find(stem, at + 1)) {
            if ((at == 0 || !is_letter(lowered[at - 1])) && !(is_short && is_letter(lowered[at + stem.size()])))
                return true;
        }
        return false;
    };
    std::vector<std::pair<std::string, std::string>> terms = glossary();
    std::erase_if(terms, [&](const auto& entry) { return !is_used(entry.first); });
    return terms;
}

}  // namespace bsps
