#include "core/intake/locate.h"

#include <tuple>

#include "core/base/text.h"
#include "core/intake/angles.h"
#include "core/intake/detect.h"

namespace bsps {
namespace {

void choose_columns(const Table& table, Recipe& recipe, Notices& warnings) {
    if (recipe.x.empty() != recipe.y.empty())
        throw UsageError("Name both coordinate columns (--x and --y), or neither.");
    if (recipe.x.empty() && table.axes_in_doubt)
        refuse(
            "{0} has both coordinates in one column, and they could be either way round. Say that the latitude comes "
            "first (--x {1} --y {2}), or the longitude (--x {2} --y {1}).",
            table.file_name(), table.x_column, table.y_column);
    if (recipe.x.empty()) std::tie(recipe.x, recipe.y) = detect_coordinates(table);
    if (recipe.x.empty())
        refuse("{} has no columns that look like coordinates. Name them (--x and --y) from {}.", table.file_name(),
               listing(table.names(), 40));
    recipe.x = table.column(recipe.x).name;
    recipe.y = table.column(recipe.y).name;
    if (axis_of(recipe.x) == Axis::latitude && axis_of(recipe.y) == Axis::longitude) {
        std::swap(recipe.x, recipe.y);
        notify(warnings, Warning::swapped_coordinates, "Going by their names, \"{}\" is taken as x and \"{}\" as y.",
               recipe.x, recipe.y);
    }
}

void check_degrees(const Table& table, const Recipe& recipe, const Dataset& data) {
    const Extent extent = Extent::of(data.x, data.y);
    for (std::size_t row = 0; row < data.rows(); ++row) {
        const bool bad_latitude = std::abs(data.y[row]) > 90;
        if (!bad_latitude && !(std::abs(data.x[row]) > 360)) continue;
        const char* remedy = "Correct the value.";
        if (std::max(-extent.west, extent.east) <= 90 && std::max(-extent.south, extent.north) <= 360)
            remedy = "The coordinates may be the wrong way round: swap x and y.";
        if (std::abs(quantile(data.x, 0.5)) > 360 || std::abs(quantile(data.y, 0.5)) > 360)
            remedy = "These look like metres or feet, not degrees: give their projected CRS (--crs).";
        throw CellError(
            say(bad_latitude ? "{}: {} is not a latitude in degrees. {}" : "{}: {} is not a longitude in degrees. {}",
                table.locate(row, bad_latitude ? recipe.y : recipe.x), bad_latitude ? data.y[row] : data.x[row],
                remedy),
            row);
    }
}

double share_in_area(const Crs& crs, const Extent& area, const std::vector<double>& x, const std::vector<double>& y,
                     const std::vector<std::size_t>& rows) {
    std::vector<double> longitudes = select(x, rows);
    std::vector<double> latitudes = select(y, rows);
    Transform(crs, Crs::longitude_latitude()).apply(longitudes, latitudes);
    double inside = 0;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        inside += area.contains(longitudes[i], latitudes[i]) || area.contains(longitudes[i] + 360, latitudes[i]) ||
                          area.contains(longitudes[i] - 360, latitudes[i])
                      ? 1
                      : 0;
    }
    return inside / rows.size();
}

void check_area_of_use(Dataset& data) {
    if (!data.crs.on_earth) return;
    const std::vector<std::size_t> usable = data.usable_rows();
    const std::vector<std::size_t> rows = select(usable, spread_indices(usable.size(), 200));
    const Extent extent = Extent::of(data.x, data.y);
    if (!data.crs.geographic && extent.west >= -180 && extent.east <= 360 && extent.south >= -90 &&
        extent.north <= 90) {
        notify(data.warnings, Warning::outside_crs_area,
               "The coordinates look like degrees, but the CRS {} is in units of {}. Check the CRS (--crs).",
               data.crs.name, data.crs.unit);
        return;
    }
    if (!data.crs.area_of_use) return;
    // Zones are often used a little beyond their borders.
    const Extent area = data.crs.area_of_use->grown(1);
    if (share_in_area(data.crs, area, data.x, data.y, rows) >= 0.3) return;
    const bool swap_helps = share_in_area(data.crs, area, data.y, data.x, rows) > 0.9;
    notify(data.warnings, Warning::outside_crs_area,
           "Most points lie outside the area for which the CRS {} is meant. {}", data.crs.name,
           swap_helps ? "They would lie inside it the other way round: swap x and y."
                      : "Check the CRS (--crs), and the .prj file if there is one.");
}

void skip_placeless(Dataset& data) {
    Extent others;
    for (std::size_t row = 0; row < data.rows(); ++row) {
        if (data.x[row] != 0 || data.y[row] != 0) others.include(data.x[row], data.y[row]);
    }
    const bool origin_is_far = !others.empty() && !others.grown(others.longer_side() / 2).contains(0, 0);
    for (std::size_t row = 0; row < data.rows(); ++row) {
        if (std::isnan(data.x[row]) || std::isnan(data.y[row])) {
            data.skip(row, "no coordinates");
        } else if (origin_is_far && data.x[row] == 0 && data.y[row] == 0) {
            data.skip(row, "at (0, 0), far from all other rows");
        } else if (std::isnan(data.places[row][0])) {
            data.skip(row, "coordinates that the CRS cannot place on the Earth");
        } else {
            continue;
        }
        data.x[row] = data.y[row] = missing;
        data.places[row].fill(missing);
    }
}

/// A site's own grid starts near its origin.
bool look_like_degrees(const Extent& extent) {
    const double from_origin = std::max({extent.west, -extent.east, extent.south, -extent.north});
    return extent.west >= -180 && extent.east <= 360 && extent.south >= -90 && extent.north <= 90 &&
           from_origin > extent.longer_side() / 2;
}

}  // namespace

std::vector<Point> places_in(const Crs& target, const Crs& source, std::vector<double> x, std::vector<double> y) {
    Transform(source, target).apply(x, y);
    return Locator(target).places(std::move(x), std::move(y));
}

Dataset locate_rows(const Table& table, Recipe& recipe) {
    Notices warnings = table.notices;
    choose_columns(table, recipe, warnings);
    const bool from_geometry = recipe.x == table.x_column || recipe.x == table.y_column;
    if (recipe.crs.empty() && from_geometry) recipe.crs = table.crs;
    if (recipe.crs.empty() && names_degrees(table, recipe.x, recipe.y)) recipe.crs = "EPSG:4326";
    if (recipe.crs.empty() && from_geometry) {
        notify(warnings, Warning::no_crs,
               "{} does not say what its CRS is (a shapefile keeps that in a .prj file), so distances are measured on "
               "a plain plane. Give the CRS if you know it (--crs).",
               table.file_name());
    }
    const bool is_unsaid = recipe.crs.empty() && !from_geometry;
    Crs crs = Crs::parse(recipe.crs);
    recipe.crs = crs.is_plane() ? "none" : crs.text();
    const std::vector<double> x = read_coordinates(table, recipe.x, warnings);
    const std::vector<double> y = read_coordinates(table, recipe.y, warnings);
    if (is_unsaid && look_like_degrees(Extent::of(x, y)))
        notify(warnings, Warning::no_crs,
               "\"{}\" and \"{}\" could be longitude and latitude, but no CRS is given, so they are taken for a plain "
               "plane. If they are degrees, say so (--crs EPSG:4326).",
               recipe.x, recipe.y);
    std::vector<Point> places = Locator(crs).places(x, y);
    Dataset data = Dataset::at(std::move(crs), x, y, std::move(places));
    data.warnings = std::move(warnings);
    if (data.crs.geographic && data.crs.unit.starts_with("degree")) check_degrees(table, recipe, data);
    skip_placeless(data);
    if (data.usable_rows().empty())
        refuse("{}: no row has usable coordinates in \"{}\" and \"{}\". Check these columns and the CRS.",
               table.file_name(), recipe.x, recipe.y);
    check_area_of_use(data);
    return data;
}

}  // namespace bsps
