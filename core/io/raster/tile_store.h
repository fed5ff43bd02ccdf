#pragma once

#include <memory>
#include <string>

namespace bsps {

/// The picture tiles of an MBTiles file. Use one per thread.
class TileStore {
public:
    /// Throws InputError if it is no such file, or holds vector tiles.
    explicit TileStore(const std::string& path);

    /// A tile's PNG or JPEG by its XYZ address; empty if there is none.
    std::string tile(int zoom, int column, int row) const;
    int least_zoom() const { return least_zoom_; }
    int most_zoom() const { return most_zoom_; }
    const std::string& credit() const { return credit_; }

private:
    std::string first_cell(const std::string& query) const;

    std::shared_ptr<void> database_;
    int least_zoom_ = 0;
    int most_zoom_ = 0;
    std::string credit_;
};

}  // namespace bsps
