#include "core/intake/response.h"

#include <set>

#include "core/base/limits.h"
#include "core/base/random.h"
#include "core/base/text.h"
#include "core/data/study_area.h"
#include "core/intake/background.h"
#include "core/intake/dates.h"
#include "core/intake/detect.h"
#include "core/intake/outline.h"
#include "core/intake/outlying_rows.h"
#include "core/intake/row_order.h"
#include "core/settings/options.h"
#include "core/spatial/matched_folds.h"

namespace bsps {
namespace {

/// A cell as a class label: numbers by value, words in lower case.
std::string label_of(const Column& column, std::size_t row) {
    return column.is_word(row) ? lower(column.text(row)) : exact_text(column.numbers[row]);
}

std::string label_of(const std::string& text) {
    const NumberText number = read_number(text);
    return number.kind > NumberText::Kind::word ? exact_text(number.with_point) : lower(text);
}

std::optional<bool> truth(const std::string& label) {
    return label == "1" || label == "0" ? std::optional(label == "1") : truth_of(label);
}

/// The rows at a random share of the places, and at one at least. `rows` are in the order of the map.
std::vector<std::size_t> at_some_places(const std::vector<std::size_t>& rows, const Dataset& data, double share,
                                        Random& random) {
    std::vector<std::vector<std::size_t>> by_place;
    for (const std::size_t row : rows) {
        if (by_place.empty() || data.places[by_place.back().front()] != data.places[row]) by_place.emplace_back();
        by_place.back().push_back(row);
    }
    std::vector<std::size_t> order = random.permutation(by_place.size());
    order.resize(std::max(std::lround(share * order.size()), 1L));
    std::vector<std::size_t> result;
    for (const std::size_t place : order) result.insert(result.end(), by_place[place].begin(), by_place[place].end());
    return result;
}

/// The rows in the blocks of one fold that is matched to the map, and then of the next, up to this share of all. Empty
/// if rows at random match it best.
std::vector<std::size_t> in_matched_blocks(const std::vector<std::size_t>& rows, const Dataset& data, double share,
                                           std::uint64_t seed) {
    const std::vector<Point> places = select(data.places, rows);
    const auto folds = static_cast<std::size_t>(std::clamp(std::round(1 / share), 2.0, 100.0));
    Random random(seed, Stream::holdout, 1);
    Blocks blocks = MatchedFolds::of(places, map_places(data), folds, random).blocks;
    if (blocks.centres.empty()) return {};
    std::vector<std::size_t> order = indices(blocks.centres.size());
    std::ranges::stable_sort(order, {}, [&](std::size_t block) { return blocks.folds[block]; });
    blocks.folds = indices(order.size());
    const std::vector<std::size_t> block_of_row = blocks.folds_of(places);
    std::vector<std::size_t> result;
    for (const std::size_t block : order) {
        const double size = std::ranges::count(block_of_row, block);
        if (!result.empty() && result.size() + size / 2 > share * rows.size()) break;
        for (std::size_t k = 0; k < rows.size(); ++k) {
            if (block_of_row[k] == block) result.push_back(rows[k]);
        }
    }
    return result;
}

void hold_out(const Table& table, const Settings& settings, Dataset& data) {
    std::vector<std::size_t> rows = data.rows_with(Role::train);
    if (!settings.test_column.empty()) {
        const Column& column = table.column(settings.test_column);
        const std::string wanted = label_of(settings.test_value);
        const auto is_test = [&](std::size_t row) {
            return column.text(row) == settings.test_value || label_of(column, row) == wanted;
        };
        if (std::ranges::none_of(indices(table.rows()), is_test))
            refuse("{}: no row has \"{}\" in column \"{}\", so none can be held out.", table.file_name(),
                   settings.test_value, column.name);
        std::erase_if(rows, [&](std::size_t row) { return !is_test(row); });
    } else if (settings.holdout_dates > 0) {
        rows = rows_of_last_dates(data, settings.holdout_dates);
    } else {
        if (!(settings.holdout >= 0 && settings.holdout < 1))
            throw UsageError("The share of rows to hold out must lie between 0 and 1.");
        if (settings.holdout == 0) return;
        rows = along_map(rows, data, table, settings.response);
        Random random(settings.engine.seed, Stream::holdout);
        const std::vector<std::size_t> in_blocks =
            settings.holdout_scheme == HoldoutScheme::matched
                ? in_matched_blocks(rows, data, settings.holdout, settings.engine.seed)
                : std::vector<std::size_t>();
        if (!in_blocks.empty()) {
            rows = in_blocks;
        } else if (!settings.time.empty()) {
            rows = at_some_places(rows, data, settings.holdout, random);
        } else {
            rows = select(rows, random.permutation(rows.size()));
            rows.resize(std::lround(settings.holdout * rows.size()));
        }
    }
    for (const std::size_t row : rows) data.roles[row] = Role::test;
}

void settle_family(const Table& table, std::optional<Family> asked, Recipe& recipe, Dataset& data) {
    const Column& column = table.column(recipe.response);
    std::set<std::string> labels;
    for (const std::size_t row : data.rows_with(Role::train)) {
        labels.insert(label_of(column, row));
        if (labels.size() > 12) break;
    }

    const std::size_t known =
        std::ranges::count_if(labels, [&](const std::string& label) { return truth(label).has_value(); });
    const bool two_words = labels.size() == 2 && !column.is_numeric();
    const bool stray_words = known >= 2 && std::ranges::all_of(labels, [&](const std::string& label) {
                                 return truth(label) || read_number(label).kind == NumberText::Kind::word;
                             });
    const bool two_numbers = !asked && labels.size() == 2 && known < 2 && column.is_numeric() &&
                             column.word_rows.empty() && column.bound_rows.empty() && !recipe.log_response;
    if (two_numbers && recipe.positive.empty())
        notify(data.warnings, Warning::binary_coding,
               "The response \"{}\" has only two values, so it is taken for yes or no (--family).", column.name);
    if (!asked)
        recipe.family = known == labels.size() || stray_words || two_words || two_numbers || !recipe.positive.empty()
                            ? families::binary()
                            : families::gaussian();
    if (!recipe.family->classes) return;
    if (recipe.positive.empty() && labels.size() == 2 && known < 2) {
        if (two_words)
            refuse("{}: the response \"{}\" has the values {}. Say which counts as 1 (--positive).", table.file_name(),
                   column.name, listing(std::vector(labels.begin(), labels.end())));
        recipe.positive =
            std::ranges::max(labels, {}, [](const std::string& label) { return read_number(label).with_point; });
    }
    if (!recipe.positive.empty() && !labels.contains(label_of(recipe.positive)))
        refuse("{}: no training row has \"{}\" as its response.", table.file_name(), recipe.positive);
    const auto positive = std::ranges::find_if(labels, [&](const std::string& label) { return truth(label) == true; });
    const std::string one = recipe.positive.empty() && positive != labels.end() ? *positive : recipe.positive;
    if (!one.empty() && one != "1")
        notify(data.warnings, Warning::binary_coding, "In the response \"{}\", \"{}\" counts as 1.", column.name, one);
}

void read_classes(const Table& table, const Column& column, const Recipe& recipe, Dataset& data) {
    Notices guesses;
    table.tell_of_guesses(recipe.response, guesses);
    add_once(data.warnings, guesses);
    const std::string positive = label_of(recipe.positive);
    std::string negative;
    for (std::size_t row = 0; row < data.rows(); ++row) {
        if (column.is_missing(row)) continue;
        const std::string label = label_of(column, row);
        std::optional<bool> value = truth(label);
        if (!recipe.positive.empty()) {
            if (negative.empty() && label != positive) negative = label;
            value = label == positive || label == negative ? std::optional(label == positive) : std::nullopt;
        }
        if (!value) {
            throw CellError(say("{}: \"{}\" is not one of the two values of a binary response. Correct it, or "
                                "choose another family.",
                                table.locate(row, column.name), truncated(column.text(row), 60)),
                            row, std::string(column.text(row)));
        }
        data.observed[row] = *value ? 1 : 0;
    }
}

void read_limits(const Table& table, const Column& column, Dataset& data) {
    const std::size_t first = column.bound_rows.front();
    if (!data.family->additive)
        throw CellError(
            say("{}: \"{}\" is a limit, which only a measurement can have. Correct it, or choose the gaussian family.",
                table.locate(first, column.name), truncated(column.text(first), 60)),
            first, std::string(column.text(first)));
    data.censored.assign(data.rows(), {});
    for (const std::uint32_t row : column.bound_rows)
        data.censored[row] = {read_bound(column.text(row)).value_or(BoundText()).below ? -1.0 : 1.0,
                              data.observed[row]};
    notify(data.warnings, Warning::censored_response,
           "The response \"{}\" is beyond a detection limit in {}, such as \"{}\". They count as censored: the "
           "synthesis knows only on which side of the limit they lie. Scores and built-in models use the value that is "
           "typical there.",
           column.name, counted(column.bound_rows.size(), "{} row", "{} rows"), column.text(first));
}

void read_values(const Table& table, const std::string& name, Dataset& data, bool training_only) {
    const Column& column = table.column(name);
    Notices guesses;
    data.observed = table.numbers(name, guesses);
    std::erase_if(guesses, [](const Notice& notice) { return notice.code == Warning::value_at_limit; });
    add_once(data.warnings, guesses);
    if (!column.bound_rows.empty()) read_limits(table, column, data);
    for (const std::size_t row : data.usable_rows()) {
        const char* fault = data.fault(row);
        if (fault != nullptr && (!training_only || data.roles[row] == Role::train))
            throw CellError(say(fault, table.locate(row, column.name), data.observed[row]), row);
    }
}

void read_exposure(const Table& table, const Recipe& recipe, Dataset& data) {
    if (recipe.exposure.empty()) return;
    const std::vector<double>& values = table.numbers(recipe.exposure, data.warnings);
    for (const std::size_t row : data.usable_rows()) {
        if (values[row] < 0)
            throw CellError(say("{}: an exposure cannot be negative.", table.locate(row, recipe.exposure)), row);
        if (values[row] > 0) {
            data.log_exposure[row] = std::log(values[row]);
        } else {
            data.skip(row, "no exposure");
        }
    }
}

/// Turns successes into shares. A row with no response needs no trials, and its interval is then that of the
/// proportion.
void read_trials(const Table& table, const Recipe& recipe, Dataset& data) {
    if (!data.family->trials) return;
    data.trials.assign(data.rows(), 0);
    if (table.find(recipe.trials) == nullptr && data.rows_with(Role::train).empty()) {
        std::ranges::fill(data.observed, missing);
        return;
    }
    const std::vector<double>& trials = table.numbers(recipe.trials, data.warnings);
    for (const std::size_t row : data.usable_rows()) {
        if (trials[row] < 0 || std::floor(trials[row]) < trials[row])
            throw CellError(say("{}: {} is not a number of trials.", table.locate(row, recipe.trials), trials[row]),
                            row);
        if (data.observed[row] > trials[row])
            throw CellError(say("{}: {} successes are more than the {} trials in \"{}\". Correct one of them.",
                                table.locate(row, recipe.response), data.observed[row], trials[row], recipe.trials),
                            row);
        if (trials[row] > 0) {
            data.trials[row] = trials[row];
        } else if (data.roles[row] != Role::fresh) {
            data.skip(row, "no trials");
        }
        data.observed[row] = trials[row] > 0 ? data.observed[row] / trials[row] : missing;
    }
}

ResponseBounds parse_bounds(const std::string& text) {
    const std::vector<std::string> parts = split(text, ',');
    const auto part = [&](std::size_t k) { return value_of<double>({"bounds", std::string(trim(parts[k]))}); };
    if (parts.size() != 2 || !(part(0) < part(1)))
        throw UsageError("The bounds are two numbers, the lower first, as in 0,100 (--bounds).");
    return {part(0), part(1)};
}

/// A row that is only predicted needs none, and is then predicted without any.
void read_errors(const Table& table, const Recipe& recipe, Dataset& data) {
    if (recipe.error_sd.empty() || (table.find(recipe.error_sd) == nullptr && data.rows_with(Role::train).empty()))
        return;
    const std::vector<double>& values = table.numbers(recipe.error_sd, data.warnings);
    data.error_sd.assign(data.rows(), 0);
    for (const std::size_t row : data.usable_rows()) {
        if (values[row] < 0)
            throw CellError(say("{}: a measurement error cannot be negative.", table.locate(row, recipe.error_sd)),
                            row);
        if (values[row] >= 0) {
            data.error_sd[row] = values[row];
        } else if (data.roles[row] != Role::fresh) {
            data.skip(row, "no measurement error");
        }
    }
}

void check_family(const Table& table, const Recipe& recipe) {
    const Family family = recipe.family;
    if (recipe.log_response && !family->loggable)
        throw UsageError("The log transform is for a continuous response only, of the gaussian family.");
    if (!recipe.exposure.empty() && !family->exposure)
        throw UsageError("An exposure is for the count family only (--family count).");
    if (!recipe.bounds.empty() && !family->additive)
        throw UsageError("Bounds are for a measurement or an amount (--bounds).");
    if (!recipe.error_sd.empty() && family->dispersion_role != DispersionRole::noise)
        throw UsageError("Measurement errors are for the gaussian family only (--error-sd).");
    if (family->trials && recipe.trials.empty())
        refuse("Choose the column with each row's number of trials (--trials).");
    if (!family->trials && !recipe.trials.empty())
        throw UsageError("Trials are for the binomial family only (--family binomial).");
    if (!family->background && table.drawn_rows > 0)
        throw UsageError("Background points are for presence-only records (--family presence).");
}

}  // namespace

void read_response(const Table& table, const Recipe& recipe, Dataset& data, bool training_only) {
    data.family = recipe.family;
    data.log_response = recipe.log_response;
    if (!recipe.bounds.empty()) data.bounds = parse_bounds(recipe.bounds);
    if (const Column* column = table.find(recipe.response))
        data.family->classes ? read_classes(table, *column, recipe, data)
                             : read_values(table, recipe.response, data, training_only);
    read_exposure(table, recipe, data);
    read_trials(table, recipe, data);
    read_errors(table, recipe, data);
    read_dates(table, recipe, data);
}

void add_response(const Table& table, const Settings& settings, Recipe& recipe, Dataset& data, const HoldOut& instead) {
    if (recipe.response.empty()) refuse("Choose the response: the column of observed values.");
    const Column& column = table.column(recipe.response);
    table.tell_of_guesses(recipe.response, data.warnings);
    recipe.response = column.name;
    if (recipe.response == recipe.x || recipe.response == recipe.y)
        refuse("\"{}\" cannot be both the response and a coordinate. Name the coordinate columns (--x and --y).",
               column.name);
    for (const std::size_t row : data.usable_rows())
        data.roles[row] = column.is_missing(row) ? Role::fresh : Role::train;
    if (data.rows_with(Role::train).empty())
        refuse("{}: the response \"{}\" is missing in every row that has a place.", table.file_name(), column.name);
    settle_dates(table, recipe, data);
    add_study_area(settings, recipe, data);
    instead ? instead(data) : hold_out(table, settings, data);
    std::optional<Family> asked = settings.family;
    if (!asked && !recipe.trials.empty()) recipe.family = asked.emplace(families::binomial());
    if (!asked && table.drawn_rows > 0) recipe.family = asked.emplace(families::presence());
    if (recipe.positive.empty() && table.drawn_rows > 0) recipe.positive = name_of_records(table, column);
    settle_family(table, asked, recipe, data);
    check_family(table, recipe);
    // A family that was chosen from the training rows cannot answer for the others.
    read_response(table, recipe, data, std::ranges::count(choices_in_force(settings), "family", &Chosen::flag) > 0);
    screen_outlying_rows(settings.outliers, recipe, data);
}

void check_training_rows(const Table& table, const Recipe& recipe, const Dataset& data) {
    const std::vector<double> values = select(data.observed, data.rows_with(Role::train));
    if (values.size() < limits::fewest_training_rows) {
        std::vector<std::string> reasons = data.reasons;
        for (std::string& reason : reasons) reason = std::string(translated(reason));
        refuse("{} has too few training rows: {} of its {} can be used, and at least {} are needed.{}",
               table.file_name(), values.size(), counted(data.rows(), "{} row", "{} rows"),
               limits::fewest_training_rows,
               data.reasons.empty() ? "" : " " + say("Rows were skipped for: {}.", join(reasons, "; ")));
    }
    if (std::ranges::min(values) < std::ranges::max(values)) return;
    const std::size_t blank = data.rows_with(Role::fresh).size();
    std::string message = say(data.family->if_constant, table.file_name(), recipe.response);
    if (blank > 0)
        message +=
            " " +
            say("It is missing in {}. If those are absences, pseudo-absences or background points, write 0 there.",
                counted(blank, "{} row", "{} rows"));
    throw InputError(message);
}

}  // namespace bsps
