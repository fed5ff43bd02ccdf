#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/base/point.h"
#include "core/geo/grid.h"

namespace bsps {

/// A coordinate reference system. Coordinates are always east first. The default is a plain plane.
struct Crs {
    std::string wkt;
    std::string code;  ///< Such as EPSG:4326; empty if it has none.
    std::string name;
    std::string unit;
    double metres_per_unit = 0;  ///< Zero for angles, and on a plain plane.
    bool geographic = false;
    bool on_earth = false;
    std::optional<Extent> area_of_use;  ///< In degrees. East exceeds 180 where it crosses the antimeridian.

    /// From a code, a bare EPSG number, WKT or a PROJ string. Empty text and "none" give the plane.
    /// Throws InputError for anything else.
    static Crs parse(const std::string& text);
    static Crs longitude_latitude() { return parse("EPSG:4326"); }

    bool is_plane() const { return wkt.empty(); }
    /// The shortest text that `parse` turns back into this.
    std::string text() const { return code.empty() ? wkt : code; }
};

struct CrsEntry {
    std::string code;
    std::string name;
    std::string area;
};

/// The systems in PROJ's database whose code, name or area holds every word of `query`.
std::vector<CrsEntry> search_crs(const std::string& query, std::size_t most);

/// Converts coordinates. If either system is not on the Earth, it leaves them alone. Use one per thread.
class Transform {
public:
    Transform(const Crs& from, const Crs& to);
    ~Transform();
    Transform(Transform&&) noexcept;
    Transform& operator=(Transform&&) noexcept;

    /// Points that cannot be converted become missing.
    void apply(std::span<double> x, std::span<double> y) const;
    void invert(std::span<double> x, std::span<double> y) const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

/// Turns coordinates into the places between which distances are measured. Use one per thread.
class Locator {
public:
    explicit Locator(const Crs& crs);
    ~Locator();
    Locator(Locator&&) noexcept;
    Locator& operator=(Locator&&) noexcept;

    /// A place is missing where its coordinates are missing or not on the Earth.
    std::vector<Point> places(std::vector<double> x, std::vector<double> y) const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace bsps
