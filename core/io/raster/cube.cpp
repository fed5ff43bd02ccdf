#include "core/io/raster/cube.h"

#include <filesystem>

#include "core/base/assign.h"
#include "core/base/text.h"
#include "core/io/files.h"

namespace bsps {
namespace {

/// Empty unless every band has a date in its description.
std::vector<double> described_dates(const RasterSource& raster) {
    std::vector<double> days(raster.band_names().size());
    std::ranges::transform(raster.band_names(), days.begin(), date_in_name);
    if (std::ranges::any_of(days, [](double date) { return std::isnan(date); })) return {};
    return std::ranges::min(days) < std::ranges::max(days) ? days : std::vector<double>();
}

}  // namespace

void Cube::add_file(const std::string& path, bool in_folder) {
    const double named = in_folder ? date_in_name(std::filesystem::path(path).filename().string()) : missing;
    // Opening thousands of files would take long, and only one that is named for the start of a month may hold more.
    const bool names_one_day = count_in(DateUnit::month, named) == count_in(DateUnit::month, named - 1) &&
                               !among(extension_of(path), ".nc .nc4 .cdf");
    std::vector<double> days;
    if (!names_one_day) {
        const RasterSource raster(path, layer_, nodata_);
        days = raster.axis_dates();
        if (days.empty()) days = described_dates(raster);
    }
    if (days.empty() && !std::isnan(named)) days = {named};
    files_.push_back(path);
    for (std::size_t band = 0; band < days.size(); ++band) {
        if (!std::isnan(days[band])) slices_.push_back({days[band], files_.size() - 1, band});
    }
    if (std::ranges::any_of(days, [](double date) { return std::isnan(date); }))
        notify(notices_, Warning::has_dates, "{} has bands that lie on no day of our calendar, and they are not used.",
               path_);
}

std::optional<Cube> Cube::open(const std::string& path, const std::string& layer, const std::string& nodata) {
    Cube cube;
    std::tie(cube.path_, cube.layer_, cube.nodata_) = std::tie(path, layer, nodata);
    std::error_code ignored;
    const bool is_folder = std::filesystem::is_directory(path, ignored);
    std::vector<std::string> undated;
    for (const std::string& file : is_folder ? rasters_in(path) : std::vector{path}) {
        const std::size_t before = cube.slices_.size();
        cube.add_file(file, is_folder);
        if (cube.slices_.size() == before) undated.push_back(std::filesystem::path(file).filename().string());
    }
    std::ranges::stable_sort(cube.slices_, {}, &Slice::days);
    if (cube.slices_.empty() || cube.slices_.front().days == cube.slices_.back().days ||
        2 * undated.size() >= cube.files_.size())
        return std::nullopt;
    if (!undated.empty())
        notify(cube.notices_, Warning::left_out_rasters, "In {}, these have no date and are not used: {}.", path,
               listing(undated, 6));
    cube.turn_to(cube.slices_.front().file);
    return cube;
}

void Cube::turn_to(std::size_t file) {
    if (raster_ && file == open_file_) return;
    raster_ = std::make_shared<RasterSource>(files_[file], layer_, nodata_);
    open_file_ = file;
}

std::string Cube::extent_text() const {
    return say("{} to {}", iso_date(slices_.front().days), iso_date(slices_.back().days));
}

/// By the least gap between two slices.
DateUnit Cube::own_unit() const {
    double gap = infinity;
    for (std::size_t k = 1; k < slices_.size(); ++k) {
        if (slices_[k].days > slices_[k - 1].days) gap = std::min(gap, slices_[k].days - slices_[k - 1].days);
    }
    if (gap < 0.99) return DateUnit::minute;
    if (gap >= 28 && gap <= 31) return DateUnit::month;
    return gap >= 360 && gap <= 366 ? DateUnit::year : DateUnit::day;
}

void Cube::match_to(const DateAxis& axis) {
    if (!axis.has_calendar())
        refuse("{} has dates, but the rows have plain numbers for theirs. Give the rows' dates as in 2021-03-17.",
               path_);
    axis_ = axis;
    const DateUnit of_rows = std::max(axis.unit, DateUnit::year);
    unit_ = std::min(of_rows, own_unit());
    if (unit_ < of_rows && unit_ < DateUnit::day)
        notices_.push_back(
            {Warning::has_dates,
             say(unit_ == DateUnit::year ? "{} has a slice for each year, which serves all the rows of that year."
                                         : "{} has a slice for each month, which serves all the rows of that month.",
                 path_)});
    slice_at_.clear();
    for (std::size_t k = 0; k < slices_.size(); ++k) {
        const auto [entry, is_new] = slice_at_.try_emplace(count_in(unit_, slices_[k].days), k);
        if (is_new) continue;
        const auto where = [&](const Slice& slice) {
            return files_.size() > 1 ? std::filesystem::path(files_[slice.file]).filename().string()
                                     : say("band {}", slice.band + 1);
        };
        refuse("{} has two slices for the date {}: {} and {}. Keep one for each date, or sum or average them first.",
               path_, DateAxis{unit_}.text(slices_[k].days), where(slices_[entry->second]), where(slices_[k]));
    }
}

Table Cube::sample(const Crs& crs, std::span<const double> x, std::span<const double> y, std::span<const double> dates,
                   const Job& job) {
    std::map<std::size_t, std::vector<std::size_t>> points_of_slice;
    for (std::size_t i = 0; i < dates.size(); ++i) {
        const double key = std::isnan(dates[i]) ? missing : key_of(dates[i]);
        if (const auto found = slice_at_.find(key); !std::isnan(key) && found != slice_at_.end())
            points_of_slice[found->second].push_back(i);
    }
    Column column{
        .name = "band1", .ends = std::vector<std::uint32_t>(x.size()), .numbers = std::vector(x.size(), missing)};
    double done = 0;
    for (const auto& [index, points] : points_of_slice) {
        job.report("Reading the dates", done++ / points_of_slice.size());
        const Slice& slice = slices_[index];
        turn_to(slice.file);
        if (assign_if_changed(transform_between_, crs.wkt + raster_->crs().wkt) || !transform_)
            transform_ = std::make_shared<Transform>(crs, raster_->crs());
        std::vector<double> own_x;
        std::vector<double> own_y;
        for (const std::size_t i : points) {
            own_x.push_back(x[i]);
            own_y.push_back(y[i]);
        }
        transform_->apply(own_x, own_y);
        const Column own = raster_->sample(own_x, own_y, job, {slice.band}).columns.front();
        raster_->release(slice.band);
        for (std::size_t k = 0; k < points.size(); ++k) column.numbers[points[k]] = own.numbers[k];
        column.number_count += own.number_count;
        for (const double placeholder : own.placeholders) {
            if (std::ranges::count(column.placeholders, placeholder) == 0) column.placeholders.push_back(placeholder);
        }
    }
    return {.path = path_, .columns = {std::move(column)}, .layers = {""}, .notices = notices_, .sampled = true};
}

}  // namespace bsps
