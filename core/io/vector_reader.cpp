#include "core/io/vector_reader.h"

#include <cpl_vsi.h>

#include <algorithm>

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/encoding.h"
#include "core/io/files.h"
#include "core/io/gdal.h"
#include "core/io/records.h"

namespace bsps {
namespace {

bool has_sidecar(const std::string& source, const std::string& lower_case, const std::string& upper_case) {
    VSIStatBufL status;
    const std::string stem = source.substr(0, source.size() - 3);
    return VSIStatL((stem + lower_case).c_str(), &status) == 0 || VSIStatL((stem + upper_case).c_str(), &status) == 0;
}

/// The layer asked for, or else the first with rows. Layers with geometry hide those without.
OGRLayerH choose_layer(GDALDatasetH dataset, Table& table) {
    std::vector<OGRLayerH> layers(GDALDatasetGetLayerCount(dataset));
    for (std::size_t i = 0; i < layers.size(); ++i) layers[i] = GDALDatasetGetLayer(dataset, i);
    const auto named_as_asked = [&](OGRLayerH layer) { return table.options.layer == OGR_L_GetName(layer); };
    const auto spatial = [&](OGRLayerH layer) { return OGR_L_GetGeomType(layer) != wkbNone; };
    if (std::ranges::any_of(layers, spatial))
        std::erase_if(layers, [&](OGRLayerH layer) { return !spatial(layer) && !named_as_asked(layer); });
    std::erase_if(layers, [](OGRLayerH layer) { return OGR_L_GetFeatureCount(layer, FALSE) == 0; });
    if (layers.empty()) refuse("{} has no rows.", table.file_name());
    for (OGRLayerH layer : layers) table.layers.emplace_back(OGR_L_GetName(layer));
    const auto chosen = table.options.layer.empty() ? layers.begin() : std::ranges::find_if(layers, named_as_asked);
    if (chosen == layers.end())
        refuse("{} has no layer \"{}\". It has {}.", table.file_name(), table.options.layer, listing(table.layers));
    table.options.layer = OGR_L_GetName(*chosen);
    return *chosen;
}

/// Gathers one point a row, and adds them to a table as two columns.
class PointColumns {
public:
    void add(OGRGeometryH geometry) {
        gdal::Geometry inner;
        if (geometry != nullptr && wkbFlatten(OGR_G_GetGeometryType(geometry)) == wkbMultiPoint &&
            OGR_G_GetGeometryCount(geometry) == 1)
            geometry = OGR_G_GetGeometryRef(geometry, 0);
        if (geometry != nullptr && OGR_G_IsEmpty(geometry) == 0 &&
            wkbFlatten(OGR_G_GetGeometryType(geometry)) != wkbPoint) {
            const gdal::Errors ignored;  // a broken shape leaves its row without a place, which is reported
            inner.reset(OGR_G_PointOnSurface(geometry));
            geometry = inner.get();
            ++reduced_;
        }
        const bool present = geometry != nullptr && OGR_G_IsEmpty(geometry) == 0;
        x_.push_back(present ? OGR_G_GetX(geometry, 0) : missing);
        y_.push_back(present ? OGR_G_GetY(geometry, 0) : missing);
    }

    void attach(Table& table) const {
        if (Extent::of(x_, y_).empty()) return;
        table.x_column = distinct_name("geometry_x", table.names());
        table.y_column = distinct_name("geometry_y", table.names());
        table.columns.push_back(numeric_column(table.x_column, x_));
        table.columns.push_back(numeric_column(table.y_column, y_));
        if (reduced_ > 0)
            notify(table.notices, "shapes_as_points",
                   "{} has {} that are polygons, lines or several points. A point inside each stands for it.",
                   table.file_name(), counted(reduced_, "shape"));
    }

private:
    std::vector<double> x_;
    std::vector<double> y_;
    std::size_t reduced_ = 0;
};

std::string field_text(OGRFeatureH feature, int index, const Table& table) {
    if (OGR_F_IsFieldSetAndNotNull(feature, index) == 0) return {};
    if (OGR_Fld_GetType(OGR_F_GetFieldDefnRef(feature, index)) == OFTReal)
        return exact_text(OGR_F_GetFieldAsDouble(feature, index));
    const std::string_view text = OGR_F_GetFieldAsString(feature, index);
    if (text.size() > limits::cell_bytes)
        refuse("{} has a cell longer than the limit of {}.", table.file_name(), counted(limits::cell_bytes, "byte"));
    return std::string(trim(text));
}

/// Converts text that GDAL handed over as it lay in the file.
void decode(Table& table) {
    if (table.options.encoding.empty()) {
        std::string sample;
        for (const Column& column : table.columns) {
            sample += column.name + "\n";
            for (std::size_t row = 0; row < column.ends.size(); ++row) {
                if (std::ranges::any_of(column.text(row), [](unsigned char c) { return c >= 0x80; }))
                    sample.append(column.text(row)).append("\n");
            }
        }
        table.options.encoding = detect_encoding(sample);
        if (table.options.encoding == "UTF-8") return;
        notify(table.notices, "guessed_encoding",
               "{} is read as {}. If names look wrong, name its encoding (--encoding).", table.file_name(),
               table.options.encoding);
    }
    for (Column& column : table.columns) {
        Column decoded{.name = to_utf8(column.name, table.options.encoding, table.file_name())};
        const bool plain = std::ranges::all_of(column.characters, [](unsigned char c) { return c < 0x80; });
        for (std::size_t row = 0; row < column.ends.size(); ++row) {
            decoded.add(plain ? std::string(column.text(row))
                              : to_utf8(std::string(column.text(row)), table.options.encoding, table.file_name()));
        }
        column = std::move(decoded);
    }
}

}  // namespace

void read_features(const std::string& source, Table& table, const Job& job) {
    const gdal::Errors errors;
    std::vector<const char*> options;
    const bool shapefile = extension_of(source) == ".shp";
    if (shapefile) {
        if (!has_sidecar(source, "dbf", "DBF"))
            refuse("{} lacks its .dbf file, which holds the attributes. Keep the files of a shapefile together.",
                   table.file_name());
        if (!has_sidecar(source, "shx", "SHX"))
            refuse("{} lacks its .shx file, which holds the index. Keep the files of a shapefile together.",
                   table.file_name());
        if (!table.options.encoding.empty() || !has_sidecar(source, "cpg", "CPG")) options.push_back("ENCODING=");
    }
    const gdal::Dataset dataset = gdal::open(source, table.file_name(), GDAL_OF_VECTOR, options);
    OGRLayerH layer = choose_layer(dataset.get(), table);
    OGRFeatureDefnH definition = OGR_L_GetLayerDefn(layer);
    const int fields = OGR_FD_GetFieldCount(definition);
    const std::size_t expected = std::max<GIntBig>(OGR_L_GetFeatureCount(layer, FALSE), 1);
    check_table_size(table, expected, fields);
    for (int i = 0; i < fields; ++i)
        table.columns.push_back({.name = OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(definition, i))});
    const std::string key = OGR_L_GetFIDColumn(layer);
    const bool keyed = !key.empty() && OGR_FD_GetFieldIndex(definition, key.c_str()) < 0;
    if (keyed) table.columns.push_back({.name = key});

    PointColumns points;
    for (std::size_t row = 0; const gdal::Feature feature{OGR_L_GetNextFeature(layer)}; ++row) {
        if (row % 4096 == 0) job.report("Reading the file", std::min(1.0, static_cast<double>(row) / expected));
        check_table_size(table, row + 1, fields);
        for (int i = 0; i < fields; ++i) table.columns[i].add(field_text(feature.get(), i, table));
        if (keyed) table.columns.back().add(std::to_string(OGR_F_GetFID(feature.get())));
        points.add(OGR_F_GetGeometryRef(feature.get()));
    }
    errors.check("Cannot read all of " + table.file_name());
    if (!shapefile || options.empty()) table.options.encoding.clear();
    decode(table);
    points.attach(table);
    if (!table.x_column.empty()) table.crs = gdal::wkt_of(OGR_L_GetSpatialRef(layer));
}

void read_workbook(const std::string& source, Table& table, const Job& job) {
    const gdal::Errors errors;
    const gdal::Dataset dataset = gdal::open(source, table.file_name(), GDAL_OF_VECTOR);
    OGRLayerH sheet = choose_layer(dataset.get(), table);
    collect_records(
        [&](Record& record) {
            const gdal::Feature feature(OGR_L_GetNextFeature(sheet));
            if (!feature) return false;
            record.line = OGR_F_GetFID(feature.get());
            record.cells.resize(OGR_F_GetFieldCount(feature.get()));
            for (std::size_t i = 0; i < record.cells.size(); ++i) record.cells[i] = field_text(feature.get(), i, table);
            return true;
        },
        table, job);
    errors.check("Cannot read all of " + table.file_name());
}

void add_wkt_geometry(Table& table) {
    const auto holds_wkt = [](const Column& column) {
        const std::string start = lower(std::string_view(column.characters).substr(0, 40));
        const bool shape = start.starts_with("point") || start.starts_with("multipo") || start.starts_with("polygon") ||
                           start.starts_with("srid=");
        return shape && start.find('(') != std::string::npos;
    };
    const auto column = std::ranges::find_if(table.columns, holds_wkt);
    if (column == table.columns.end()) return;
    const gdal::Errors ignored;
    PointColumns points;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        std::string text(column->text(row));
        char* cursor = text.data();
        if (const std::size_t end = text.find(';'); lower(text).starts_with("srid=") && end != std::string::npos) {
            table.crs = "EPSG:" + text.substr(5, end - 5);
            cursor += end + 1;
        }
        OGRGeometryH geometry = nullptr;
        OGR_G_CreateFromWkt(&cursor, nullptr, &geometry);
        points.add(gdal::Geometry(geometry).get());
    }
    points.attach(table);
}

}  // namespace bsps
