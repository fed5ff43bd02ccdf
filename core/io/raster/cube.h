#pragma once

#include <map>
#include <optional>

#include "core/io/date_axis.h"
#include "core/io/raster/raster_reader.h"

namespace bsps {

/// Rasters of one quantity on many dates: a NetCDF with a time axis, a stack whose bands are described by dates, or a
/// folder of files with dates in their names or axes. Cells are read only where they are asked for. Use one per thread.
class Cube {
public:
    /// Empty unless there are several dated slices. Throws InputError if a file or its time axis cannot be read.
    static std::optional<Cube> open(const std::string& path, const std::string& layer, const std::string& nodata);

    std::size_t size() const { return slices_.size(); }
    /// Its first and last dates, for a message.
    std::string extent_text() const;
    const Notices& notices() const { return notices_; }
    /// The raster of the slice that was read last, or of the first.
    const RasterSource& raster() const { return *raster_; }

    /// From now on a date of this axis is matched to the slice of the same minute, day, month or year, whichever is the
    /// coarser of the two's. Throws InputError if two slices then share a date, or if the axis has no calendar.
    void match_to(const DateAxis& axis);
    bool has(double date) const { return slice_at_.contains(key_of(date)); }
    /// As RasterSource::sample, with one column. Each point takes the slice of its own date, and is missing without
    /// one.
    Table sample(const Crs& crs, std::span<const double> x, std::span<const double> y, std::span<const double> dates,
                 const Job& job);

private:
    struct Slice {
        double days;
        std::size_t file;
        std::size_t band;
    };

    void add_file(const std::string& path, bool in_folder);
    void turn_to(std::size_t file);
    DateUnit own_unit() const;
    double key_of(double date) const { return count_in(unit_, axis_.days(date)); }

    std::string path_;
    std::string layer_;
    std::string nodata_;
    std::vector<std::string> files_;
    std::vector<Slice> slices_;  ///< In the order of their dates.
    Notices notices_;
    std::size_t open_file_ = 0;
    std::shared_ptr<RasterSource> raster_;
    DateAxis axis_;
    DateUnit unit_ = DateUnit::day;
    std::map<double, std::size_t> slice_at_;
    std::shared_ptr<const Transform> transform_;
    std::string transform_between_;  ///< Both systems, as text.
};

}  // namespace bsps
