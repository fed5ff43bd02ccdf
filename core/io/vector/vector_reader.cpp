#include "core/io/vector/vector_reader.h"

#include <cpl_json.h>

#include <algorithm>
#include <filesystem>

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/files.h"
#include "core/io/packed.h"
#include "core/io/text/encoding.h"
#include "core/io/text/records.h"
#include "core/io/vector/point_columns.h"
#include "core/io/vector/readable_layer.h"

namespace bsps {
namespace {

/// One that cannot be read might be the one that is meant, unless another is asked for.
std::vector<OGRLayerH> readable_layers(GDALDatasetH dataset, Table& table) {
    std::vector<OGRLayerH> layers;
    std::vector<std::string> reasons;
    for (int i = 0; i < GDALDatasetGetLayerCount(dataset); ++i) {
        OGRLayerH layer = GDALDatasetGetLayer(dataset, i);
        const std::string reason = why_unreadable(dataset, layer, table.file_name());
        if (reason.empty()) {
            layers.push_back(layer);
        } else if (table.options.layer == OGR_L_GetName(layer)) {
            throw InputError(reason);
        } else if (table.options.layer.empty()) {
            reasons.push_back(reason);
        }
    }
    const auto has_rows = [](OGRLayerH layer) { return OGR_L_GetFeatureCount(layer, FALSE) != 0; };
    if (!reasons.empty() && std::ranges::none_of(layers, has_rows)) throw InputError(reasons.front());
    for (const std::string& reason : reasons) table.notices.push_back({Warning::first_layer, reason});
    return layers;
}

/// The layer asked for, or else the first with rows. Layers with geometry hide those without.
OGRLayerH choose_layer(GDALDatasetH dataset, Table& table) {
    std::vector<OGRLayerH> layers = readable_layers(dataset, table);
    const auto named_as_asked = [&](OGRLayerH layer) { return table.options.layer == OGR_L_GetName(layer); };
    const auto spatial = [&](OGRLayerH layer) { return OGR_L_GetGeomType(layer) != wkbNone; };
    if (std::ranges::any_of(layers, spatial))
        std::erase_if(layers, [&](OGRLayerH layer) { return !spatial(layer) && !named_as_asked(layer); });
    std::erase_if(layers, [](OGRLayerH layer) { return OGR_L_GetFeatureCount(layer, FALSE) == 0; });
    // A GPX file always offers its routes and tracks twice, as lines and as points.
    const bool gpx = extension_of(GDALGetDescription(dataset)) == ".gpx";
    std::erase_if(layers, [&](OGRLayerH layer) {
        return gpx && (among(OGR_L_GetName(layer), "routes tracks") || OGR_L_GetFeatureCount(layer, TRUE) == 0);
    });
    if (layers.empty()) refuse("{} has no rows.", table.file_name());
    for (OGRLayerH layer : layers) table.layers.emplace_back(OGR_L_GetName(layer));
    const auto chosen = table.options.layer.empty() ? layers.begin() : std::ranges::find_if(layers, named_as_asked);
    if (chosen == layers.end())
        refuse("{} has no layer \"{}\". It has {}.", table.file_name(), table.options.layer, listing(table.layers));
    table.options.layer = OGR_L_GetName(*chosen);
    return *chosen;
}

void add_field(OGRFeatureH feature, int index, Column& column, const Table& table) {
    const OGRFieldType type = OGR_Fld_GetType(OGR_F_GetFieldDefnRef(feature, index));
    if (OGR_F_IsFieldSetAndNotNull(feature, index) == 0) {
        column.add("");
    } else if (type == OFTReal) {
        column.add(exact_text(OGR_F_GetFieldAsDouble(feature, index)), CellType::number);
    } else if (const std::string_view text = OGR_F_GetFieldAsString(feature, index);
               text.size() <= limits::cell_bytes) {
        column.add(trim(text));
    } else {
        refuse("{} has a cell longer than the limit of {}.", table.file_name(),
               counted(limits::cell_bytes, "{} byte", "{} bytes"));
    }
}

/// GDAL makes a field of the features' own `id` if that is text, and their key if it is a whole number. The keys that
/// it makes up for features without one look the same, so this asks the first feature.
bool has_feature_ids(const std::string& source, const Table& table) {
    const gdal::Dataset dataset = gdal::open(source, table.file_name(), GDAL_OF_VECTOR, {"NATIVE_DATA=YES"});
    const gdal::Feature first(OGR_L_GetNextFeature(GDALDatasetGetLayer(dataset.get(), 0)));
    const char* text = first ? OGR_F_GetNativeData(first.get()) : nullptr;
    CPLJSONDocument json;
    return text != nullptr && json.LoadMemory(std::string(text)) && json.GetRoot().GetObj("id").IsValid();
}

/// KML and GPX have a fixed set of fields, which are mostly empty or say only how to draw.
void drop_standard_fields(Table& table) {
    std::erase_if(table.columns, [](const Column& column) {
        return column.characters.empty() ||
               among(column.name, "tessellate extrude visibility altitudeMode drawOrder icon");
    });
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
        notify(table.notices, Warning::guessed_encoding,
               "{} is read as {}. If names look wrong, name its encoding (--encoding).", table.file_name(),
               table.options.encoding);
    }
    for (Column& column : table.columns) {
        Column decoded{.name = to_utf8(column.name, table.options.encoding, table.file_name()), .types = column.types};
        const bool plain = std::ranges::all_of(column.characters, [](unsigned char c) { return c < 0x80; });
        for (std::size_t row = 0; row < column.ends.size(); ++row) {
            decoded.add(plain ? std::string(column.text(row))
                              : to_utf8(std::string(column.text(row)), table.options.encoding, table.file_name()));
        }
        column = std::move(decoded);
    }
}

}  // namespace

bool is_feature_source(const std::string& source) {
    const std::string extension = inner_extension(source);
    // Text with tabs has that extension too.
    if (extension == ".tab") return lower(gdal::opening(source, 64)).find("!table") != std::string::npos;
    return among(extension,
                 ".shp .gpkg .geojson .json .geojsonl .geojsons .ndjson .jsonl .kml .kmz .gpx .fgb .mif .gdb");
}

std::vector<std::string> feature_members(const std::string& zip, const std::vector<std::string>& members) {
    std::vector<std::string> found;
    for (const std::filesystem::path member : members) {
        const std::string name =
            (extension_of(member.parent_path()) == ".gdb" ? member.parent_path() : member).string();
        if ((found.empty() || found.back() != name) && is_feature_source(source_in_zip(zip, name)))
            found.push_back(name);
    }
    return found;
}

void read_features(const std::string& source, Table& table, const Job& job) {
    const gdal::Errors errors;
    std::vector<const char*> options;
    const std::string extension = extension_of(source);
    const bool shapefile = extension == ".shp";
    if (extension == ".kmz") zip_members(source, table.file_name());
    if (shapefile) {
        if (gdal::sidecar(source, ".dbf").empty())
            refuse("{} lacks its .dbf file, which holds the attributes. Keep the files of a shapefile together.",
                   table.file_name());
        if (gdal::sidecar(source, ".shx").empty())
            refuse("{} lacks its .shx file, which holds the index. Keep the files of a shapefile together.",
                   table.file_name());
        if (!table.options.encoding.empty() || gdal::sidecar(source, ".cpg").empty()) options.push_back("ENCODING=");
    }
    const gdal::Dataset dataset = gdal::open(source, table.file_name(), GDAL_OF_VECTOR, options);
    OGRLayerH layer = choose_layer(dataset.get(), table);
    OGRFeatureDefnH definition = OGR_L_GetLayerDefn(layer);
    const int fields = OGR_FD_GetFieldCount(definition);
    const std::size_t expected = std::max<GIntBig>(OGR_L_GetFeatureCount(layer, FALSE), 1);
    check_table_size(table, expected, fields);
    for (int i = 0; i < fields; ++i)
        table.columns.push_back({.name = OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(definition, i))});
    std::string key = OGR_L_GetFIDColumn(layer);
    if (key.empty() && among(extension, ".geojson .json") && OGR_FD_GetFieldIndex(definition, "id") < 0 &&
        has_feature_ids(source, table))
        key = "id";
    const bool keyed = !key.empty() && OGR_FD_GetFieldIndex(definition, key.c_str()) < 0;
    if (keyed) table.columns.push_back({.name = key});

    PointColumns points;
    OGR_L_ResetReading(layer);
    for (std::size_t row = 0; const gdal::Feature feature{OGR_L_GetNextFeature(layer)}; ++row) {
        if (row % 4096 == 0) job.report("Reading the file", std::min(1.0, static_cast<double>(row) / expected));
        check_table_size(table, row + 1, fields);
        for (int i = 0; i < fields; ++i) add_field(feature.get(), i, table.columns[i], table);
        if (keyed) table.columns.back().add(std::to_string(OGR_F_GetFID(feature.get())));
        points.add(OGR_F_GetGeometryRef(feature.get()));
    }
    errors.check(say("Cannot read all of {}", table.file_name()));
    if (among(extension, ".kml .kmz .gpx")) drop_standard_fields(table);
    if (!shapefile || options.empty()) table.options.encoding.clear();
    decode(table);
    points.attach(table);
    if (!table.x_column.empty()) table.crs = gdal::wkt_of(OGR_L_GetSpatialRef(layer));
}

}  // namespace bsps
