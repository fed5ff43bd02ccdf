#include "core/intake/attach.h"

#include <set>

#include "core/base/system.h"
#include "core/base/text.h"
#include "core/intake/detect.h"
#include "core/intake/join.h"
#include "core/io/files.h"
#include "core/io/raster/cube.h"
#include "core/settings/band_roles.h"
#include "core/settings/candidate_text.h"

namespace bsps {
namespace {

void tell_of_assumed_crs(const RasterSource& raster, const Dataset& data, Table& values) {
    if (raster.crs().on_earth != data.crs.on_earth)
        notify(values.notices, Warning::assumed_crs,
               "Only one of {} and the points has a CRS, so they are taken to share it.", values.file_name());
}

Table sample_raster(Attachment& attachment, const Dataset& data, bool covariate, const Job& job) {
    const RasterSource raster(attachment.path, attachment.layer, attachment.nodata);
    Notices notices;
    std::vector<std::size_t> bands;
    if (covariate) bands.push_back(covariate_band(attachment, raster, notices));
    std::vector<double> x = data.x;
    std::vector<double> y = data.y;
    Transform(data.crs, raster.crs()).apply(x, y);
    Table result = raster.sample(x, y, job, std::move(bands));
    result.notices = std::move(notices);
    attachment.matched = result.columns.front().number_count;
    const std::string file = result.file_name();
    if (attachment.matched == 0)
        refuse("No point lies on a cell of {} that has a value. Check that both have the right CRS.", file);
    const std::size_t placed = std::ranges::count_if(data.x, [](double value) { return !std::isnan(value); });
    if (attachment.matched < placed)
        notify(result.notices, Warning::outside_raster, "{} lie outside {} or on its nodata cells.",
               counted(placed - attachment.matched, "{} point", "{} points"), file);
    tell_of_assumed_crs(raster, data, result);
    return result;
}

/// Empty if the attachment is no cube, or is a covariate's whose rows have no dates.
std::optional<Table> sample_cube(Attachment& attachment, const Recipe& recipe, const Dataset& data, bool covariate,
                                 const Job& job) {
    if (!attachment.dated && !(covariate && attachment.band.empty())) return std::nullopt;
    const bool has_dates = recipe.dates && !data.dates.empty();
    std::optional<Cube> cube;
    if (has_dates || attachment.dated) cube = Cube::open(attachment.path, attachment.layer, attachment.nodata);
    attachment.dated = cube.has_value();
    if (!cube) return std::nullopt;
    if (!has_dates)
        refuse("{} has {}, from {}. Name the rows' own dates (--time), so that each row is matched to its slice.",
               attachment.path, counted(cube->size(), "{} date", "{} dates"), cube->extent_text());
    const DateAxis& axis = *recipe.dates;
    cube->match_to(axis);
    std::set<double> dates;
    std::set<double> lacking;
    for (const std::size_t row : data.usable_rows()) dates.insert(data.dates[row]);
    std::ranges::copy_if(dates, std::inserter(lacking, lacking.end()), [&](double date) { return !cube->has(date); });
    // New rows may lie beyond a product's end, and the other products then stand in.
    if (lacking.size() == dates.size() && !data.rows_with(Role::train).empty())
        refuse("{} has none of the rows' dates. It runs from {}, and the rows from {} to {}.", attachment.path,
               cube->extent_text(), axis.text(*dates.begin()), axis.text(*dates.rbegin()));
    Table result = cube->sample(data.crs, data.x, data.y, data.dates, job);
    const std::string file = result.file_name();
    attachment.matched = result.columns.front().number_count;
    if (attachment.matched == 0 && lacking.size() < dates.size())
        refuse("No point lies on a cell of {} that has a value. Check that both have the right CRS.", file);
    if (!lacking.empty())
        notify(result.notices, Warning::missing_products, "{} lacks {} of the rows' {}, such as {}.", file,
               lacking.size(), counted(dates.size(), "{} date", "{} dates"), axis.text(*lacking.begin()));
    std::set<Point> uncovered;
    std::size_t empty_rows = 0;
    for (const std::size_t row : data.usable_rows()) {
        if (!std::isnan(result.columns.front().numbers[row]) || lacking.contains(data.dates[row])) continue;
        uncovered.insert(data.places[row]);
        ++empty_rows;
    }
    if (empty_rows > 0)
        notify(result.notices, Warning::outside_raster, "{} at {} lie outside {} or on its nodata cells.",
               counted(empty_rows, "{} row", "{} rows"), counted(uncovered.size(), "{} place", "{} places"), file);
    tell_of_assumed_crs(cube->raster(), data, result);
    return result;
}

void refresh(Attachment& attachment, const Table& table, const Recipe& recipe, const Dataset& data, bool covariate,
             const Job& job) {
    const ReadOptions& reading = table.options;
    std::string basis =
        fmt::format("{}|{}|{}|{}|", table.rows(), reading.layer, name_of(reading.decimal), name_of(attachment.join));
    basis += attachment.raster || attachment.join == Join::place
                 ? fmt::format("{}|{}|{}", recipe.x, recipe.y, recipe.crs)
                 : recipe.id;
    basis += source_text({.layer = attachment.layer,
                          .band = attachment.band,
                          .nodata = attachment.nodata,
                          .decimal = attachment.decimal,
                          .key = attachment.key,
                          .own_key = attachment.own_key})
                 .substr(source_text({}).size());
    // Dates could make a cube of any covariate.
    if (recipe.dates && (covariate || attachment.dated))
        basis += fmt::format("|{}|{}", recipe.time, name_of(reading.dates));
    // A project of format 1 or 2 has the values of a plain raster, whose file may be gone.
    const bool is_gone = !attachment.dated && !std::filesystem::exists(attachment.path);
    if (attachment.values && (attachment.basis == basis || (is_gone && basis.starts_with(attachment.basis + "|"))))
        return;
    const bool is_folder = attachment.raster && std::filesystem::is_directory(attachment.path);
    attachment.path = is_folder ? os::absolute(attachment.path).string() : local_file(attachment.path);
    std::optional<Table> of_cube = sample_cube(attachment, recipe, data, covariate, job);
    Table values = of_cube             ? std::move(*of_cube)
                   : attachment.raster ? sample_raster(attachment, data, covariate, job)
                                       : join_table(attachment, table, recipe, data, job);
    values.notices.insert(values.notices.end(), attachment.remarks.begin(), attachment.remarks.end());
    attachment.values = std::make_shared<Table>(std::move(values));
    attachment.basis = basis;
}

}  // namespace

void attach(Attachment& attachment, const Table& table, const Recipe& recipe, const Dataset& data, const Job& job) {
    refresh(attachment, table, recipe, data, false, job);
}

void attach_covariate(Attachment& covariate, const Table& table, const Recipe& recipe, const Dataset& data,
                      const Job& job) {
    if (!covariate.values && !std::filesystem::is_directory(covariate.path) &&
        !is_raster_file(local_file(covariate.path)) && extension_of(covariate.path) != ".gpkg")
        throw UsageError(say("The covariate \"{}\" must be a raster.", covariate.name));
    covariate.raster = true;
    refresh(covariate, table, recipe, data, true, job);
}

std::size_t covariate_band(const Attachment& covariate, const RasterSource& raster, Notices& warnings) {
    const std::vector<std::string>& names = raster.band_names();
    std::vector<std::string> labels;
    for (std::size_t band = 0; band < names.size(); ++band) {
        labels.push_back(fmt::format("band{}", band + 1));
        if (covariate.band == labels.back()) return band;
        if (!names[band].empty()) labels.back() = names[band];
    }
    if (const auto band = band_named(names, covariate.band.empty() ? covariate.name : covariate.band)) return *band;
    if (!covariate.band.empty())
        refuse("{} has no band \"{}\". It has {}.", covariate.path, covariate.band, listing(labels));
    const auto is_dated = [](const std::string& name) { return !std::isnan(date_in_name(name)); };
    if (names.size() > 1 && (std::ranges::all_of(names, is_dated) || raster.has_time_axis()))
        notify(warnings, Warning::has_dates,
               "{} has dates, and only the first is taken for \"{}\". To match them to the rows' dates, give those "
               "(--time).",
               std::filesystem::path(covariate.path).filename().string(), covariate.name);
    if (names.size() > 1)
        notify(warnings, Warning::assumed_band,
               "{} has the bands {}, and the first is taken for \"{}\". Name another if it is meant (:band=).",
               std::filesystem::path(covariate.path).filename().string(), listing(labels), covariate.name);
    return 0;
}

void choose_columns(CandidateSpec& spec, const Table& source) {
    if (spec.uncertainty == Uncertainty::draws && spec.spread.size() == 1 && spec.spread[0].ends_with('*')) {
        const std::string prefix = spec.spread[0].substr(0, spec.spread[0].size() - 1);
        spec.spread = source.names();
        std::erase_if(spec.spread, [&](const std::string& name) { return !name.starts_with(prefix); });
    }
    if (spec.uncertainty == Uncertainty::draws && spec.spread.size() < 2)
        refuse("The candidate \"{}\" needs at least two columns of draws in {}.", spec.name, source.file_name());
    if (!spec.mean.empty() || spec.uncertainty == Uncertainty::draws) return;
    const std::vector<CandidateSpec> offered =
        source.sampled ? candidates_in_bands(source.layers) : find_candidates(source);
    const auto found = std::ranges::find_if(offered, [&](const CandidateSpec& other) {
        return offered.size() == 1 || lower(other.name) == lower(spec.name) ||
               (source.sampled &&
                (lower(spec.name).ends_with("_" + lower(other.name)) || spec.uncertainty != Uncertainty::none));
    });
    if (found == offered.end() && source.sampled)
        refuse("{} has bands of several models: {}. Name the one of \"{}\" (:band1, :band2, ...).", source.file_name(),
               listing(source.layers, 30), spec.name);
    if (found == offered.end())
        refuse("{} has no column \"{}_mean\". Name the candidate's column, from {}.", source.file_name(), spec.name,
               listing(source.names(), 30));
    spec.mean = found->mean;
    if (spec.uncertainty != Uncertainty::none) return;
    spec.uncertainty = found->uncertainty;
    spec.spread = found->spread;
    if (source.sampled) spec.level = found->level;
}

}  // namespace bsps
