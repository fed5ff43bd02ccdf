#include "core/settings/raster_candidates.h"

#include <algorithm>
#include <filesystem>
#include <set>

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/raster/cube.h"
#include "core/io/raster/raster_reader.h"
#include "core/settings/band_roles.h"

namespace bsps {
namespace {

std::string stem_of(const std::string& path) {
    return std::filesystem::path(path).stem().string();
}

bool is_by_product(const std::string& stem, const std::set<std::string>& stems) {
    for (std::size_t joint = stem.find('_'); joint != std::string::npos; joint = stem.find('_', joint + 1)) {
        const std::string model = stem.substr(0, joint);
        const std::string rest = lower(stem.substr(joint + 1));
        const bool averaged = stems.contains(model + "_avg");
        if (averaged && !rest.empty() && std::ranges::all_of(rest.substr(0, rest.find('_')), is_digit)) return true;
        if ((averaged || stems.contains(model)) &&
            among(rest, "median min max stddev lowerci clamping novel novel_limiting thresholded"))
            return true;
    }
    return false;
}

}  // namespace

std::vector<std::string> predictions_in(const std::string& folder, Notices& remarks) {
    std::vector<std::string> paths = rasters_in(folder);
    std::set<std::string> stems;
    for (const std::string& path : paths) stems.insert(stem_of(path));
    std::vector<std::string> left_out;
    std::ranges::copy_if(stems, std::back_inserter(left_out),
                         [&](const std::string& stem) { return is_by_product(stem, stems); });
    std::erase_if(paths, [&](const std::string& path) { return std::ranges::binary_search(left_out, stem_of(path)); });
    if (!left_out.empty())
        notify(remarks, Warning::left_out_rasters,
               "In {}, these are taken for summaries and diagnostics, not for predictions: {}. To use one, attach it "
               "by itself.",
               folder, listing(left_out, 6));
    return paths;
}

std::vector<Attachment> covariates_in(const Attachment& raster) {
    const std::vector<std::string> descriptions = RasterSource(raster.path, raster.layer).band_names();
    std::vector<Attachment> each(descriptions.size(), raster);
    std::vector<std::string> taken;
    for (std::size_t b = 0; each.size() > 1 && b < each.size(); ++b) {
        each[b].band = fmt::format("band{}", b + 1);
        taken.push_back(
            each[b].name = distinct_name(
                is_undescribed(descriptions[b]) ? raster.name + "_" + each[b].band : descriptions[b], taken));
    }
    return each;
}

namespace {

/// One for each file of a folder, and for each model among the bands.
std::vector<CandidateSpec> split_into_models(const CandidateSpec& spec, const Attachment& file) {
    std::vector<CandidateSpec> specs;
    if (std::error_code ignored; std::filesystem::is_directory(file.path, ignored)) {
        Attachment each = file;
        each.join = Join::place;
        for (const std::string& path : predictions_in(file.path, each.remarks)) {
            CandidateSpec own = spec;
            own.name = each.name = fmt::format("{}_{}", spec.name, stem_of(path));
            each.path = path;
            own.attachment = each;
            std::ranges::move(split_into_models(own, each), std::back_inserter(specs));
        }
        return specs;
    }
    if (!spec.mean.empty() || spec.uncertainty != Uncertainty::none) return {spec};
    try {
        specs =
            candidates_in_bands(file.values ? file.values->layers : RasterSource(file.path, file.layer).band_names());
    } catch (const InputError&) {
        return {spec};  // attaching it will say why
    }
    if (specs.size() == 1) return {spec};
    for (CandidateSpec& each : specs) {
        each.name = spec.name + "_" + each.name;
        each.scale = spec.scale;
        each.fitted = spec.fitted;
        each.attachment = file;
    }
    return specs;
}

/// Of a file that cannot be opened as a cube: whether it is a sound raster but for its dates.
bool has_faulty_dates(const Attachment& file) {
    if (std::error_code ignored; std::filesystem::is_directory(file.path, ignored)) return true;
    try {
        return RasterSource(file.path, file.layer, file.nodata).has_time_axis();
    } catch (const InputError&) {
        return false;
    }
}

}  // namespace

std::vector<CandidateSpec> candidates_in(const CandidateSpec& spec) {
    if (!spec.attachment || !spec.attachment->raster) return {spec};
    CandidateSpec cube = spec;
    try {
        const Attachment& file = *spec.attachment;
        cube.attachment->dated = spec.mean.empty() && spec.uncertainty == Uncertainty::none &&
                                 Cube::open(file.path, file.layer, file.nodata).has_value();
    } catch (const InputError&) {
        cube.attachment->dated = has_faulty_dates(*spec.attachment);  // attaching it will say why
    }
    return cube.attachment->dated ? std::vector{cube} : split_into_models(spec, *spec.attachment);
}

std::vector<CandidateSpec> without_cubes(const std::vector<CandidateSpec>& specs) {
    std::vector<CandidateSpec> result;
    for (const CandidateSpec& spec : specs) {
        std::vector<CandidateSpec> slices{spec};
        if (spec.attachment && spec.attachment->dated) {
            CandidateSpec plain = spec;
            Attachment& file = plain.attachment.emplace(*spec.attachment);
            file.dated = false;
            notify(
                file.remarks, Warning::has_dates,
                "{} has dates, and each is taken for a model of its own. To match them to the rows' dates, give those "
                "(--time).",
                file.path);
            slices = split_into_models(plain, file);
            if (slices.size() > limits::candidates || slices.size() == 1) slices = {spec};
        }
        result.insert(result.end(), slices.begin(), slices.end());
    }
    return result;
}

}  // namespace bsps
