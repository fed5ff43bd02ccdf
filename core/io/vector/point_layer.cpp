#include "core/io/vector/point_layer.h"

#include <ogr_geometry.h>

#include "core/base/text.h"

namespace bsps {
namespace {

/// Beyond this a spatial index takes longer to build than the run did. QGIS can add one later.
constexpr std::size_t most_indexed_rows = 10'000;

std::vector<std::string> field_names(const OutputTable& table, std::size_t bytes, Notices& notices) {
    std::vector<std::string> names;
    std::vector<std::string> changes;
    for (const OutputColumn& column : table.columns) {
        std::string name = column.name;
        if (bytes == 10) std::ranges::replace(name, ':', '_');
        names.push_back(distinct_name(trim(truncated(name, bytes)), names, bytes));
        if (names.back() != column.name) changes.push_back(say("{} is {}", column.name, names.back()));
    }
    if (!changes.empty())
        notify(notices, Warning::renamed_columns, "Some names had to change to suit the format: {}.",
               join(changes, ", "));
    return names;
}

/// GDAL works out which rings are holes.
OGRGeometryH polygons_of(const std::vector<Path>& rings) {
    std::vector<OGRGeometry*> parts;
    for (const Path& path : rings) {
        OGRGeometryH ring = OGR_G_CreateGeometry(wkbLinearRing);
        for (std::size_t i = 0; i < path.x.size(); ++i) {
            if (!std::isnan(path.x[i])) OGR_G_AddPoint_2D(ring, path.x[i], path.y[i]);
        }
        OGRGeometryH polygon = OGR_G_CreateGeometry(wkbPolygon);
        OGR_G_AddGeometryDirectly(polygon, ring);
        parts.push_back(OGRGeometry::FromHandle(polygon));
    }
    return OGR_G_ForceToMultiPolygon(
        OGRGeometry::ToHandle(OGRGeometryFactory::organizePolygons(parts.data(), parts.size(), nullptr)));
}

/// Outer rings run anticlockwise and holes clockwise, as RFC 7946 requires. The shapefile driver turns them its own
/// way.
OGRGeometryH by_the_right_hand(OGRGeometryH polygons) {
    if (wkbFlatten(OGR_G_GetGeometryType(polygons)) != wkbMultiPolygon) return polygons;
    for (OGRPolygon* polygon : *OGRGeometry::FromHandle(polygons)->toMultiPolygon()) {
        for (OGRLinearRing* ring : *polygon) {
            if ((ring->isClockwise() != 0) == (ring == polygon->getExteriorRing())) ring->reversePoints();
        }
    }
    return polygons;
}

}  // namespace

Notices add_point_layer(GDALDatasetH dataset, const std::string& name, const OutputTable& table, const Job& job) {
    const std::string driver = GDALGetDriverShortName(GDALGetDatasetDriver(dataset));
    Notices notices;
    const std::vector<std::string> names = field_names(table, driver == "ESRI Shapefile" ? 10 : 1000, notices);
    std::vector<std::string> settings;
    if (driver == "ESRI Shapefile") settings = {"ENCODING=UTF-8"};
    if (driver == "FlatGeobuf") settings = {"SPATIAL_INDEX=NO"};  // which would reorder the features
    if (driver == "GPKG")
        settings = {"FID=" + distinct_name("fid", names), "GEOMETRY_NAME=" + distinct_name("geom", names),
                    table.rows > most_indexed_rows ? "SPATIAL_INDEX=NO" : "SPATIAL_INDEX=YES"};

    std::vector<char*> options;
    options.reserve(settings.size() + 1);
    for (std::string& setting : settings) options.push_back(setting.data());
    options.push_back(nullptr);
    OGRLayerH layer = nullptr;
    {
        // GDAL reports a system that the old WKT cannot spell as an error, and then stores it in the new one.
        const gdal::Errors own;
        layer = GDALDatasetCreateLayer(dataset, name.c_str(), gdal::reference_of(table.crs).get(),
                                       table.outlines.empty() ? wkbPoint : wkbMultiPolygon, options.data());
        if (layer == nullptr) own.check(say("Cannot write the layer {}", name), false);
    }
    for (std::size_t c = 0; c < names.size(); ++c)
        gdal::add_field(layer, names[c], table.columns[c].number ? OFTReal : OFTString);

    const bool transaction = driver == "GPKG" && GDALDatasetStartTransaction(dataset, FALSE) == OGRERR_NONE;
    const gdal::Feature feature(OGR_F_Create(OGR_L_GetLayerDefn(layer)));
    const gdal::Geometry point(OGR_G_CreateGeometry(wkbPoint));
    for (std::size_t row = 0; row < table.rows; ++row) {
        if (row % 4096 == 0) job.report("Writing the points", static_cast<double>(row) / table.rows);
        for (std::size_t c = 0; c < names.size(); ++c) {
            const OutputColumn& column = table.columns[c];
            if (const double value = column.number ? column.number(row) : missing; std::isfinite(value)) {
                OGR_F_SetFieldDouble(feature.get(), c, value);
            } else if (const std::string text = column.text ? column.text(row) : ""; !text.empty()) {
                OGR_F_SetFieldString(feature.get(), c, text.c_str());
            } else {
                OGR_F_SetFieldNull(feature.get(), c);
            }
        }
        if (table.outlines.empty()) {
            OGR_G_SetPoint_2D(point.get(), 0, table.x[row], table.y[row]);
            OGR_F_SetGeometry(feature.get(), std::isfinite(table.x[row] + table.y[row]) ? point.get() : nullptr);
        } else {
            OGR_F_SetGeometryDirectly(feature.get(), by_the_right_hand(polygons_of(table.outlines[row])));
        }
        OGR_F_SetFID(feature.get(), OGRNullFID);
        if (OGR_L_CreateFeature(layer, feature.get()) != OGRERR_NONE) {
            CPLError(CE_Failure, CPLE_FileIO, "a row could not be written; the disk may be full");
            break;
        }
    }
    if (transaction) GDALDatasetCommitTransaction(dataset);
    return notices;
}

}  // namespace bsps
