#include "core/intake/attach.h"

#include "core/base/text.h"
#include "core/intake/detect.h"
#include "core/intake/join.h"
#include "core/io/files.h"
#include "core/settings/band_roles.h"
#include "core/settings/candidate_text.h"

namespace bsps {
namespace {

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
    if (raster.crs().on_earth != data.crs.on_earth)
        notify(result.notices, Warning::assumed_crs,
               "Only one of {} and the points has a CRS, so they are taken to share it.", file);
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
    if (attachment.values && attachment.basis == basis) return;
    attachment.path = local_file(attachment.path);
    Table values = attachment.raster ? sample_raster(attachment, data, covariate, job)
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
    if (!covariate.values && !is_raster_file(local_file(covariate.path)) && extension_of(covariate.path) != ".gpkg")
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
