#include "core/io/vector/point_writer.h"

#include <cpl_conv.h>
#include <fmt/format.h>

#include "core/base/text.h"
#include "core/io/sheets/xlsx_writer.h"
#include "core/io/text/number_text.h"
#include "core/io/vector/point_layer.h"

namespace bsps {
namespace {

/// FlatGeobuf and KML drop rows that have no geometry, so points that may lack a place are not written to them.
const char* driver_for(const std::string& path, bool all_have_geometry = false) {
    const std::string extension = extension_of(path);
    if (all_have_geometry && extension == ".fgb") return "FlatGeobuf";
    if (all_have_geometry && extension == ".kml") return "LIBKML";
    if (extension == ".csv" || extension == ".xlsx") return nullptr;
    if (extension == ".gpkg") return "GPKG";
    if (extension == ".geojson" || extension == ".json") return "GeoJSON";
    if (path.ends_with(".shp")) return "ESRI Shapefile";  // GDAL writes its endings in lower case alone
    throw UsageError(say("Cannot tell the format of {}. End its name in .csv, .xlsx, .gpkg, .geojson or .shp.", path));
}

void write_csv(const StagedFile& file, const OutputTable& table, const Job& job) {
    std::ofstream stream(file.path(), std::ios::binary);
    if (file.wants_byte_order_mark()) stream << "\xEF\xBB\xBF";
    std::vector<std::string> names;
    names.reserve(table.columns.size());
    for (const OutputColumn& column : table.columns) names.push_back(distinct_name(column.name, names));
    std::ranges::transform(names, names.begin(), csv_cell);
    stream << join(names, ",") << '\n';
    std::string line;
    for (std::size_t row = 0; row < table.rows && stream; ++row) {
        if (row % 1024 == 0) job.report("Writing the table", static_cast<double>(row) / table.rows);
        line.clear();
        for (const OutputColumn& column : table.columns) {
            if (column.text) {
                line += csv_cell(column.text(row));
            } else if (const double value = column.number(row); std::isfinite(value)) {
                // Many results are floats, whose further digits would be noise.
                const auto single = static_cast<float>(value);
                if (single == value && std::abs(value) < 1000 && value != std::round(value * 65536) / 65536) {
                    fmt::format_to(std::back_inserter(line), "{:.9g}", value);
                } else {
                    fmt::format_to(std::back_inserter(line), "{}", value);
                }
            }
            line += ',';
        }
        line.back() = '\n';
        stream << line;
    }
    file.close(stream);
}

/// ESRI's form of WKT has no place for a datum shift, and lacks some projections. GDAL and QGIS read the other forms
/// too.
void mend_prj(const StagedFile& file, const Crs& crs, Notices& notices) {
    const bool shifted = crs.wkt.starts_with("BOUNDCRS");
    if (!shifted && !gdal::sidecar(file.path(), ".prj").empty()) return;
    const gdal::Errors ignored;
    char* text = nullptr;
    const bool written = OSRExportToWkt(gdal::reference_of(crs).get(), &text) == OGRERR_NONE;
    const std::string wkt = written ? text : "";
    CPLFree(text);
    if (written) {
        file.write(wkt, ".prj");
    } else {
        notify(notices, Warning::no_crs, "A shapefile cannot hold the CRS {}. Write a GeoPackage to keep it.",
               crs.name);
    }
}

/// FlatGeobuf's driver does not notice a write that fails as the file is closed.
void check_features(const StagedFile& file, std::size_t expected) {
    const gdal::Errors ignored;
    const gdal::Dataset written(GDALOpenEx(file.path().c_str(), GDAL_OF_VECTOR, nullptr, nullptr, nullptr));
    OGRLayerH layer = written ? GDALDatasetGetLayer(written.get(), 0) : nullptr;
    std::size_t count = 0;
    while (layer != nullptr && gdal::Feature(OGR_L_GetNextFeature(layer)) != nullptr) ++count;
    if (count != expected) refuse("{}: the disk is full.", file.failure());
}

/// The drivers of text do not notice a failed write.
void check_ending(const StagedFile& file, const std::string& expected) {
    std::ifstream written(file.path(), std::ios::binary);
    std::string ending(expected.size(), '\0');
    written.seekg(-std::ssize(ending), std::ios::end).read(ending.data(), std::ssize(ending));
    if (ending != expected) refuse("{}: the disk is full.", file.failure());
}

}  // namespace

std::string csv_cell(std::string_view text) {
    std::string cell(text);
    if (text.find_first_of("=+-@\t\r") == 0 && (read_number(text).kind <= NumberText::Kind::word ||
                                                text.find_first_not_of("0123456789.eE+-") != std::string_view::npos))
        cell.insert(0, "'");
    if (cell.find_first_of(",;\"\r\n\t#") == std::string::npos) return cell;
    std::string quoted = "\"";
    for (const char c : cell) quoted.append(c == '"' ? 2 : 1, c);
    return quoted + '"';
}

void check_point_format(const std::string& path) {
    driver_for(path);
}

Notices write_points(const StagedFile& file, const OutputTable& table, const Job& job) {
    const char* driver = driver_for(file.path(), table.all_have_places || !table.outlines.empty());
    if (driver == nullptr) {
        (extension_of(file.path()) == ".csv" ? write_csv : write_xlsx)(file, table, job);
        return {};
    }
    const bool geojson = std::string_view(driver) == "GeoJSON";
    const bool kml = std::string_view(driver) == "LIBKML";
    if (kml && !table.crs.on_earth)
        refuse("KML needs data with a CRS. Give it at the fit (--crs), or write a GeoPackage.");
    OutputTable placed = table;
    std::vector<double> x;
    std::vector<double> y;
    if ((geojson || kml) && table.crs.on_earth) {
        // As RFC 7946, KML and web maps require.
        placed.crs = Crs::longitude_latitude();
        x.assign(table.x.begin(), table.x.end());
        y.assign(table.y.begin(), table.y.end());
        const Transform transform(table.crs, placed.crs);
        transform.apply(x, y);
        for (std::vector<Path>& rings : placed.outlines) {
            for (Path& ring : rings) transform.apply(ring.x, ring.y);
        }
        for (double& longitude : x) longitude = std::remainder(longitude, 360);
        placed.x = x;
        placed.y = y;
    }
    const gdal::Errors errors;
    gdal::Dataset dataset = gdal::create_vector(driver, file.path());
    errors.check(file.failure(), dataset != nullptr);
    const bool shapefile = extension_of(file.path()) == ".shp";
    Notices notices = add_point_layer(
        dataset.get(), shapefile ? std::filesystem::path(file.target()).stem().string() : "results", placed, job);
    dataset.reset();
    errors.check(file.failure());
    if (shapefile && table.crs.on_earth) mend_prj(file, table.crs, notices);
    if (geojson && !table.crs.on_earth)
        notify(notices, Warning::no_crs,
               "The points have no CRS, and other programs will take those in {} for longitude and latitude. "
               "Give the CRS at the fit (--crs), or write a GeoPackage.",
               std::filesystem::path(file.target()).filename().string());
    if (geojson) check_ending(file, "]\n}\n");
    if (kml) check_ending(file, "</kml>\n");
    if (std::string_view(driver) == "FlatGeobuf") check_features(file, table.rows);
    return notices;
}

}  // namespace bsps
