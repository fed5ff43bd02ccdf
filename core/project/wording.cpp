#include "core/project/wording.h"

#include <cmath>
#include <tuple>
#include <utility>

#include "core/base/quoting.h"
#include "core/base/text.h"
#include "core/settings/candidate_text.h"

namespace bsps {
namespace {

using NameList = std::vector<std::string>;

auto words_in(Settings& settings) {
    return std::tie(settings.label, settings.units, settings.palette, settings.aliases);
}

/// With the columns that `resolved` found for it, and nothing of its name or of what was read.
CandidateSpec nameless(CandidateSpec spec, const CandidateSpec& resolved) {
    if (spec.mean.empty() && spec.spread.empty())
        std::tie(spec.mean, spec.uncertainty, spec.spread, spec.level) =
            std::tie(resolved.mean, resolved.uncertainty, resolved.spread, resolved.level);
    spec.name.clear();
    if (std::optional<Attachment>& file = spec.attachment) {
        file->name = file->basis = {};
        file->values.reset();
        file->matched = 0;
    }
    return spec;
}

bool differ_in_words_alone(Settings first, Settings second, const std::vector<CandidateSpec>& resolved) {
    if (first.candidates.size() != resolved.size() || second.candidates.size() != resolved.size()) return false;
    const NameList names = candidate_names(second);
    const auto is_unique = [&](const std::string& name) { return std::ranges::count(names, name) == 1; };
    if (!std::ranges::all_of(names, is_unique)) return false;
    words_in(first) = words_in(second);
    for (Settings* each : {&first, &second}) {
        for (std::size_t j = 0; j < resolved.size(); ++j)
            each->candidates[j] = nameless(each->candidates[j], resolved[j]);
    }
    return first == second;
}

void rename(ScoreTable& table, const NameList& names) {
    for (std::size_t j = 0; j < names.size() && j + 1 < table.size(); ++j) table[j + 1].name = names[j];
}

std::shared_ptr<Run> reworded(const Run& old, const Settings& settings) {
    auto run = std::make_shared<Run>(old);
    run->settings = settings;
    const NameList names = candidate_names(settings);
    if (names == old.data->names) return run;
    const auto data = std::make_shared<Dataset>(*old.data);
    data->names = names;
    run->data = data;
    for (std::size_t j = 0; j < names.size(); ++j) run->recipe.candidates[j].name = names[j];
    for (std::shared_ptr<const BuiltModel>& model : run->models) {
        const auto copy = std::make_shared<BuiltModel>(*model);
        copy->name = names.at(std::ranges::find(old.data->names, model->name) - old.data->names.begin());
        model = copy;
    }
    if (run->evaluation) rename(run->evaluation->table, names);
    return run;
}

Validation reworded(Validation validation, const Settings& settings) {
    validation.asked = settings;
    for (Validation::Fold& fold : validation.folds) rename(fold.table, candidate_names(settings));
    return validation;
}

std::string kept_palette(const Settings& before, const Settings& after) {
    const NameList old = candidate_names(before);
    const NameList now = candidate_names(after);
    const std::vector<std::size_t> numbers = colour_numbers(before.palette, old);
    NameList slots;
    for (std::size_t j = 0; j < old.size(); ++j) {
        const bool stays = std::ranges::count(now, old[j]) > 0;
        const bool renamed = !stays && now.size() == old.size() && std::ranges::count(old, now[j]) == 0;
        if (!stays && !renamed) continue;
        slots.resize(std::max(slots.size(), numbers[j] + 1));
        slots[numbers[j]] = quoted_name(stays ? old[j] : now[j], ",");
    }
    const std::string palette = join(slots, ",");
    return colour_numbers(palette, now) == indices(now.size()) ? "" : palette;
}

}  // namespace

std::string prose_name(const Settings& settings, const std::string& name) {
    for (std::size_t k = settings.aliases.size(); k-- > 0;) {
        if (auto [own, text] = split_assignment(settings.aliases[k]); own == name) return std::move(text);
    }
    std::string spaced = name;
    std::ranges::replace(spaced, '_', ' ');
    return trim(spaced).empty() ? name : std::string(trim(spaced));
}

NameList prose_names(const Settings& settings, NameList names) {
    for (std::string& name : names) name = prose_name(settings, name);
    return names;
}

std::string model_name(const Run& run, std::size_t candidate) {
    return prose_name(run.settings, run.data->names.at(candidate));
}

std::string prose_name(const Settings& settings, const ScoreLine& line) {
    return line.kind == Entrant::candidate ? prose_name(settings, line.name) : line.label();
}

std::string capitalised(std::string text) {
    const auto is_between = [&](std::size_t k, char first, char last) {
        return k < text.size() && text[k] >= first && text[k] <= last;
    };
    if (is_between(0, 'a', 'z') && !is_between(1, 'A', 'Z')) text[0] += 'A' - 'a';
    return text;
}

std::string response_name(const Run& run) {
    return run.settings.label.empty() ? prose_name(run.settings, run.recipe.response) : run.settings.label;
}

std::string units_of(const Run& run) {
    return run.data->link().probability ? "" : run.settings.units;
}

std::string with_units(const std::string& name, const std::string& units) {
    return units.empty() ? name : fmt::format("{} ({})", name, units);
}

std::string quantity_text(double value, const std::string& units, int digits) {
    if (units.empty() || !std::isfinite(value)) return readable(value, digits);
    if (among(units, "$ £ ¥ €")) return (value < 0 ? "−" : "") + units + readable(std::abs(value), digits);
    return readable(value, digits) + (units == "%" ? "" : " ") + units;
}

std::string distance_text(const Run& run, double distance) {
    if (!run.data->crs.on_earth) return readable(distance, 2);
    return distance < 1000 ? readable(distance, 2) + " m" : readable(distance / 1000, 2) + " km";
}

std::string value_text(const Run& run, double value) {
    const bool chance = run.data->link().probability && !run.data->family->background && !std::isnan(value);
    if (chance) return percent(value);
    // Values that lie far from zero for their spread, such as log prices, need more digits to differ.
    const bool scaled =
        run.data->family->additive && !run.data->log_response && run.settings.engine.priors == PriorSet::standard;
    const double further = scaled ? std::log10(2 * std::abs(value) / run.posterior->model.scaling.scale) : 0;
    return quantity_text(value, units_of(run), 3 + static_cast<int>(std::fmin(std::fmax(further, 0), 6)));
}

std::string value_text(const Run& run, double value, double width) {
    if (run.data->link().probability || !(width > 0)) return value_text(run, value);
    const double digits = 1 + std::ceil(std::log10(std::abs(value) / width));
    return quantity_text(value, units_of(run), static_cast<int>(std::fmin(std::fmax(digits, 3), 9)));
}

std::string miss_text(const Run& run, double miss) {
    return run.data->link().probability ? say("{} percentage points", readable(100 * miss, 2))
                                        : quantity_text(miss, units_of(run), 2);
}

std::vector<std::size_t> colour_numbers(const std::string& palette, const NameList& names) {
    NameList slots = split_unquoted(palette, ',');
    for (std::string& slot : slots) slot = std::ranges::count(names, unquoted(slot)) > 0 ? unquoted(slot) : "";
    slots.resize(slots.size() + names.size());
    std::vector<std::size_t> numbers;
    for (const std::string& name : names) {
        auto slot = std::ranges::find(slots, name);
        if (slot == slots.end()) *(slot = std::ranges::find(slots, "")) = name;
        numbers.push_back(slot - slots.begin());
    }
    return numbers;
}

NameList candidate_names(const Settings& settings) {
    NameList names(settings.candidates.size());
    std::ranges::transform(settings.candidates, names.begin(), &CandidateSpec::name);
    return names;
}

std::shared_ptr<const Run> in_new_words(std::shared_ptr<const Run> run, const Settings& before, const Settings& after) {
    if (before == after || !run->answers(before) || !differ_in_words_alone(before, after, run->recipe.candidates))
        return run;
    const std::shared_ptr<Run> copy = reworded(*run, after);
    if (run->first_fit) copy->first_fit = reworded(*run->first_fit, after);
    return copy;
}

Validation in_new_words(Validation validation, const Settings& before, const Settings& after) {
    if (before == after || !differ_in_words_alone(before, after, before.candidates)) return validation;
    return reworded(std::move(validation), after);
}

Project with_aliases(Project project, const NameList& aliases) {
    const auto extended = [&](Settings settings) {
        settings.aliases.insert(settings.aliases.end(), aliases.begin(), aliases.end());
        return settings;
    };
    project.settings = extended(project.settings);
    for (std::shared_ptr<const Run>& run : project.runs) {
        const auto copy = std::make_shared<Run>(*run);
        copy->settings = extended(run->settings);
        run = copy;
    }
    if (project.validation) {
        const auto copy = std::make_shared<Validation>(*project.validation);
        copy->asked = extended(copy->asked);
        project.validation = copy;
    }
    return project;
}

Settings with_words_of(const Settings& words, Settings settings) {
    settings.label = words.label;
    settings.units = words.units;
    settings.aliases = words.aliases;
    return settings;
}

Project with_wording_carried(const Project& before, Project after) {
    if (after.settings == before.settings) return after;
    if (candidate_names(after.settings) != candidate_names(before.settings))
        after.settings.palette = kept_palette(before.settings, after.settings);
    for (std::shared_ptr<const Run>& run : after.runs) {
        const std::shared_ptr<const Run> old = std::exchange(run, in_new_words(run, before.settings, after.settings));
        if (run != old && after.validation && after.validation->applies_to(*old))
            after.validation = std::make_shared<Validation>(reworded(*after.validation, after.settings));
    }
    return after;
}

}  // namespace bsps
