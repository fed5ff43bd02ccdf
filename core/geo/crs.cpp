#include "core/geo/crs.h"

#include <proj.h>
#include <proj_experimental.h>

#include "core/base/error.h"
#include "core/base/plain_locale.h"
#include "core/base/text.h"

namespace bsps {
namespace {

using Context = std::unique_ptr<PJ_CONTEXT, decltype([](PJ_CONTEXT* context) { proj_context_destroy(context); })>;
struct Destroy {
    void operator()(PJ* object) const { proj_destroy(object); }
};
using Object = std::unique_ptr<PJ, Destroy>;

/// Every context has the network off, whatever the environment asks for.
PJ_CONTEXT* new_context() {
    PJ_CONTEXT* context = proj_context_create();
    proj_context_set_enable_network(context, 0);
    proj_log_func(context, nullptr, [](void*, int, const char*) {});
    return context;
}

std::string text_or_empty(const char* text) {
    return text != nullptr ? text : "";
}

double axis_unit(PJ_CONTEXT* context, const PJ* crs, std::string* name) {
    const Object system(proj_crs_get_coordinate_system(context, crs));
    double factor = 1;
    const char* unit = nullptr;
    if (system)
        proj_cs_get_axis_info(context, system.get(), 0, nullptr, nullptr, nullptr, &factor, &unit, nullptr, nullptr);
    if (name != nullptr) *name = text_or_empty(unit);
    return factor;
}

/// Drops a vertical part. A datum shift that is bound to the system is handed back in `bound`, with the system.
Object horizontal_part(PJ_CONTEXT* context, Object crs, Object* bound = nullptr) {
    while (crs) {
        const PJ_TYPE type = proj_get_type(crs.get());
        if (type != PJ_TYPE_COMPOUND_CRS && type != PJ_TYPE_BOUND_CRS) break;
        Object inner(type == PJ_TYPE_BOUND_CRS ? proj_get_source_crs(context, crs.get())
                                               : proj_crs_get_sub_crs(context, crs.get(), 0));
        if (type == PJ_TYPE_BOUND_CRS && bound != nullptr) *bound = std::move(crs);
        crs = std::move(inner);
    }
    return crs;
}

/// The system with the shift of `bound`. Null if that shifts nothing.
Object with_shift(PJ_CONTEXT* context, const PJ* crs, const PJ* bound) {
    const Object shift(proj_crs_get_coordoperation(context, bound));
    std::array<double, 7> values{};
    if (proj_coordoperation_get_towgs84_values(context, shift.get(), values.data(), values.size(), 0) != 0 &&
        values == std::array<double, 7>{})
        return nullptr;
    // PROJ does not put east first inside a bound system.
    const Object east_first(proj_normalize_for_visualization(context, crs));
    const Object hub(proj_get_target_crs(context, bound));
    return Object(proj_crs_create_bound_crs(context, east_first ? east_first.get() : crs, hub.get(), shift.get()));
}

/// A code stands for the whole system from here on. So one is dropped if this PROJ lacks it, or means something else by
/// it.
Object without_false_code(PJ_CONTEXT* context, Object crs) {
    const char* code = proj_get_id_code(crs.get(), 0);
    if (code == nullptr) return crs;
    if (const Object known{proj_create_from_database(context, proj_get_id_auth_name(crs.get(), 0), code,
                                                     PJ_CATEGORY_CRS, 0, nullptr)}) {
        if (proj_get_type(crs.get()) != PJ_TYPE_PROJECTED_CRS) return crs;
        const Object first_method(proj_crs_get_coordoperation(context, known.get()));
        const Object second_method(proj_crs_get_coordoperation(context, crs.get()));
        if (first_method && proj_is_equivalent_to(first_method.get(), second_method.get(), PJ_COMP_EQUIVALENT) != 0 &&
            std::abs(axis_unit(context, known.get(), nullptr) / axis_unit(context, crs.get(), nullptr) - 1) < 1e-9)
            return crs;
    }
    const std::array<const char*, 2> options{"MULTILINE=NO", nullptr};
    std::string wkt = text_or_empty(proj_as_wkt(context, crs.get(), PJ_WKT2_2019, options.data()));
    const std::size_t at = wkt.rfind(",ID[");
    Object bare(at == std::string::npos ? nullptr : proj_create(context, (wkt.erase(at) + "]").c_str()));
    return bare ? std::move(bare) : std::move(crs);
}

/// The database's entry for a system that a .prj file spells out, if one is equivalent.
Object identified(PJ_CONTEXT* context, Object crs) {
    if (proj_get_id_code(crs.get(), 0) != nullptr) return crs;
    int* confidence = nullptr;
    PJ_OBJ_LIST* matches = proj_identify(context, crs.get(), "EPSG", nullptr, &confidence);
    if (matches != nullptr && proj_list_get_count(matches) > 0 && confidence[0] >= 70)
        crs.reset(proj_list_get(context, matches, 0));
    proj_int_list_destroy(confidence);
    proj_list_destroy(matches);
    return crs;
}

/// An operation with east-first axes, and the context that must outlive it.
struct Operation {
    Operation() = default;
    Operation(const Operation&) = delete;
    Operation& operator=(const Operation&) = delete;
    ~Operation() {
        object.reset();
        proj_context_destroy(context);
    }

    void connect(const PJ* from, const PJ* to) {
        const Object raw(proj_create_crs_to_crs_from_pj(context, from, to, nullptr, nullptr));
        if (raw) object.reset(proj_normalize_for_visualization(context, raw.get()));
        if (!object)
            refuse("There is no conversion from \"{}\" to \"{}\".", text_or_empty(proj_get_name(from)),
                   text_or_empty(proj_get_name(to)));
    }

    void run(PJ_DIRECTION direction, std::span<double> x, std::span<double> y) const {
        const PlainLocale locale;
        for (std::size_t i = 0; i < x.size(); ++i) {
            PJ_COORD point = proj_coord(x[i], y[i], 0, HUGE_VAL);
            if (std::isfinite(x[i]) && std::isfinite(y[i])) point = proj_trans(object.get(), direction, point);
            const bool sound = std::isfinite(point.xy.x) && std::isfinite(point.xy.y);
            x[i] = sound ? point.xy.x : missing;
            y[i] = sound ? point.xy.y : missing;
        }
    }

    PJ_CONTEXT* context = new_context();
    Object object;
};

}  // namespace

Crs Crs::parse(const std::string& text) {
    std::string definition(trim(text));
    if (definition.empty() || lower(definition) == "none") return {};
    if (definition.find_first_not_of("0123456789") == std::string::npos) definition = "EPSG:" + definition;
    if (lower(definition).starts_with("epsg:")) definition.replace(0, 4, "EPSG");
    if (definition.starts_with("proj=")) definition.insert(0, "+");
    if (definition.starts_with("+")) definition += " +type=crs";
    const PlainLocale locale;
    const Context context(new_context());
    // PROJ would take any other text as part of a name, and pick some system that has it.
    Object object(definition.find_first_of(":[+{") != std::string::npos ? proj_create(context.get(), definition.c_str())
                                                                        : nullptr);
    Object bound;
    object = horizontal_part(context.get(), std::move(object), &bound);
    if (!object || proj_is_crs(object.get()) == 0 || proj_get_type(object.get()) == PJ_TYPE_VERTICAL_CRS ||
        proj_get_type(object.get()) == PJ_TYPE_GEOCENTRIC_CRS) {
        refuse("\"{}\" is not a known coordinate reference system for maps. Give a code such as EPSG:4326.",
               truncated(text, 80));
    }
    object = without_false_code(context.get(), std::move(object));
    if (proj_get_id_code(object.get(), 0) == nullptr) {
        if (Object flat{proj_crs_demote_to_2D(context.get(), nullptr, object.get())}) object = std::move(flat);
    }
    // With a code, PROJ knows better shifts than a file can state. Without one, the stated shift is all that places the
    // datum.
    if (bound)
        bound = proj_get_id_code(object.get(), 0) == nullptr ? with_shift(context.get(), object.get(), bound.get())
                                                             : nullptr;
    if (!bound) object = identified(context.get(), std::move(object));

    Crs crs;
    const PJ_TYPE type = proj_get_type(object.get());
    crs.wkt = text_or_empty(proj_as_wkt(context.get(), (bound ? bound : object).get(), PJ_WKT2_2019, nullptr));
    crs.name = text_or_empty(proj_get_name(object.get()));
    if (const char* code = proj_get_id_code(object.get(), 0))
        crs.code = text_or_empty(proj_get_id_auth_name(object.get(), 0)) + ":" + code;
    crs.geographic = type == PJ_TYPE_GEOGRAPHIC_2D_CRS || type == PJ_TYPE_GEOGRAPHIC_3D_CRS;
    crs.on_earth = crs.geographic || type == PJ_TYPE_PROJECTED_CRS;
    const double factor = axis_unit(context.get(), object.get(), &crs.unit);
    crs.metres_per_unit = crs.geographic ? 0 : factor;
    Extent area;
    if (proj_get_area_of_use(context.get(), object.get(), &area.west, &area.south, &area.east, &area.north, nullptr) !=
            0 &&
        area.west > -999) {
        if (area.east < area.west) area.east += 360;
        crs.area_of_use = area;
    }
    return crs;
}

std::vector<CrsEntry> search_crs(const std::string& query, std::size_t most) {
    static const std::vector<CrsEntry> all = [] {
        const PlainLocale locale;
        const Context context(new_context());
        std::vector<CrsEntry> entries;
        for (const char* authority : {"EPSG", "ESRI"}) {
            int count = 0;
            PROJ_CRS_INFO** list = proj_get_crs_info_list_from_database(context.get(), authority, nullptr, &count);
            for (const PROJ_CRS_INFO* info : std::span(list, count)) {
                if (info->type != PJ_TYPE_GEOGRAPHIC_2D_CRS && info->type != PJ_TYPE_PROJECTED_CRS) continue;
                entries.push_back(
                    {fmt::format("{}:{}", authority, info->code), info->name, text_or_empty(info->area_name)});
            }
            proj_crs_info_list_destroy(list);
        }
        return entries;
    }();
    const std::vector<std::string> words = split(lower(query), ' ');
    const auto holds_all = [&](const std::string& text) {
        return std::ranges::all_of(words, [lowered = lower(text)](const std::string& word) {
            return lowered.find(word) != std::string::npos;
        });
    };
    std::array<std::vector<CrsEntry>, 3> by_rank;  // the very code, then matches in the name, then in the area
    for (const CrsEntry& entry : all) {
        if (lower(entry.code) == words.front() || entry.code.ends_with(":" + words.front())) {
            by_rank[0].push_back(entry);
        } else if (holds_all(entry.code + " " + entry.name + " " + entry.area)) {
            by_rank[holds_all(entry.name) ? 1 : 2].push_back(entry);
        }
    }
    std::vector<CrsEntry> found;
    for (const std::vector<CrsEntry>& rank : by_rank) found.insert(found.end(), rank.begin(), rank.end());
    found.resize(std::min(found.size(), most));
    return found;
}

struct Transform::State {
    Operation operation;
};

Transform::Transform(const Crs& from, const Crs& to) {
    if (!from.on_earth || !to.on_earth || from.text() == to.text()) return;
    const PlainLocale locale;
    state_ = std::make_unique<State>();
    Operation& operation = state_->operation;
    const Object source(proj_create(operation.context, from.wkt.c_str()));
    const Object target(proj_create(operation.context, to.wkt.c_str()));
    operation.connect(source.get(), target.get());
}

Transform::~Transform() = default;
Transform::Transform(Transform&&) noexcept = default;
Transform& Transform::operator=(Transform&&) noexcept = default;

void Transform::apply(std::span<double> x, std::span<double> y) const {
    if (state_) state_->operation.run(PJ_FWD, x, y);
}

void Transform::invert(std::span<double> x, std::span<double> y) const {
    if (state_) state_->operation.run(PJ_INV, x, y);
}

struct Locator::State {
    Operation to_geodetic;
    double radians_per_unit = 0;
    double major = 0;
    double minor = 0;
};

Locator::Locator(const Crs& crs) {
    if (!crs.on_earth) return;
    const PlainLocale locale;
    state_ = std::make_unique<State>();
    PJ_CONTEXT* context = state_->to_geodetic.context;
    const Object source = horizontal_part(context, Object(proj_create(context, crs.wkt.c_str())));
    const Object geodetic(proj_crs_get_geodetic_crs(context, source.get()));
    const Object ellipsoid(proj_get_ellipsoid(context, geodetic.get()));
    proj_ellipsoid_get_parameters(context, ellipsoid.get(), &state_->major, &state_->minor, nullptr, nullptr);
    state_->radians_per_unit = axis_unit(context, geodetic.get(), nullptr);
    if (!crs.geographic) state_->to_geodetic.connect(source.get(), geodetic.get());
}

Locator::~Locator() = default;
Locator::Locator(Locator&&) noexcept = default;
Locator& Locator::operator=(Locator&&) noexcept = default;

std::vector<Point> Locator::places(std::vector<double> x, std::vector<double> y) const {
    std::vector<Point> result(x.size(), {missing, missing, missing});
    if (state_ && state_->to_geodetic.object) state_->to_geodetic.run(PJ_FWD, x, y);
    for (std::size_t i = 0; i < x.size(); ++i) {
        if (!std::isfinite(x[i]) || !std::isfinite(y[i])) continue;
        if (!state_) {
            result[i] = {x[i], y[i], 0};
            continue;
        }
        const double longitude = x[i] * state_->radians_per_unit;
        const double latitude = y[i] * state_->radians_per_unit;
        if (std::abs(latitude) > std::numbers::pi / 2 + 1e-9) continue;
        const double flattened = square(state_->minor / state_->major);
        const double radius = state_->major / std::sqrt(1 - (1 - flattened) * square(std::sin(latitude)));
        const double from_axis = radius * std::cos(latitude);
        result[i] = {from_axis * std::cos(longitude), from_axis * std::sin(longitude),
                     radius * flattened * std::sin(latitude)};
    }
    return result;
}

}  // namespace bsps
