#include "core/candidates/kriging/moving_neighbourhood.h"

namespace bsps {

void MovingNeighbourhood::move_to(const Rows& members) {
    // Positions among the members: of those that stay, now and before, and of those that join.
    std::vector<std::pair<Eigen::Index, Eigen::Index>> staying;
    std::vector<Eigen::Index> joining;
    staying.reserve(members.size());
    for (Eigen::Index k = 0; k < std::ssize(members); ++k) {
        const Eigen::Index before = std::ranges::find(members_, members[k]) - members_.begin();
        if (before < std::ssize(members_))
            staying.emplace_back(k, before);
        else
            joining.push_back(k);
    }
    members_ = members;
    scaled_ = table_.scaled(points_, members);
    if (joining.size() > staying.size() / 2) {
        covariance_ = table_.among(scaled_, select(points_.noise, members));
        return;
    }
    Eigen::MatrixXd moved(scaled_.columns.rows(), scaled_.size);
    for (std::size_t b = 0; b < staying.size(); ++b) {
        const auto [column, old_column] = staying[b];
        for (const auto& [row, old_row] : std::span(staying).subspan(b))
            moved(row, column) = covariance_(std::max(old_row, old_column), std::min(old_row, old_column));
    }
    for (const Eigen::Index k : joining) {
        table_.between(scaled_, scaled_, k, &moved(0, k));
        moved(k, k) = table_.with_noise(moved(k, k), points_.noise[members[k]]);
        moved.row(k).head(k) = moved.col(k).head(k).transpose();
    }
    covariance_ = std::move(moved);
}

}  // namespace bsps
