#include "core/base/plural_rule.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <functional>

#include "core/base/text.h"

namespace bsps {
namespace {

/// Reads by precedence climbing. It knows the operators that the rules in gettext's manual use.
class PluralRule {
public:
    PluralRule(std::string_view text, std::size_t n) : rest_(text), n_(n) {}

    std::size_t conditional() {
        const std::size_t condition = binary(0);
        if (!take("?")) return condition;
        const std::size_t if_true = conditional();
        take(":");
        const std::size_t if_false = conditional();
        return condition != 0 ? if_true : if_false;
    }

private:
    struct Operator {
        std::string_view sign;
        int precedence;
        std::function<std::size_t(std::size_t, std::size_t)> apply;
    };

    bool take(std::string_view sign) {
        rest_ = trim(rest_);
        if (!rest_.starts_with(sign)) return false;
        rest_.remove_prefix(sign.size());
        return true;
    }

    std::size_t binary(int least_precedence) {
        static const std::array<Operator, 9> operators{{{"||", 0, std::logical_or()},
                                                        {"&&", 1, std::logical_and()},
                                                        {"==", 2, std::equal_to()},
                                                        {"!=", 2, std::not_equal_to()},
                                                        {"<=", 3, std::less_equal()},
                                                        {">=", 3, std::greater_equal()},
                                                        {"<", 3, std::less()},
                                                        {">", 3, std::greater()},
                                                        {"%", 4, std::modulus()}}};
        const auto comes_next = [&](const Operator& each) {
            return each.precedence >= least_precedence && take(each.sign);
        };
        for (std::size_t value = operand();;) {
            const auto* next = std::ranges::find_if(operators, comes_next);
            if (next == operators.end()) return value;
            value = next->apply(value, binary(next->precedence + 1));
        }
    }

    std::size_t operand() {
        if (take("n")) return n_;
        std::size_t value = 0;
        if (take("(")) {
            value = conditional();
            take(")");
        } else {
            rest_.remove_prefix(std::from_chars(rest_.data(), rest_.data() + rest_.size(), value).ptr - rest_.data());
        }
        return value;
    }

    std::string_view rest_;
    std::size_t n_;
};

}  // namespace

std::size_t plural_form(std::string_view rule, std::size_t n) {
    return PluralRule(rule, n).conditional();
}

}  // namespace bsps
