#include "api/work/budget.h"

bool budget_could_hold(const Budget *budget, size_t amount, Error *error) {
    if (budget->parent) budget = budget->parent;
    return amount <= budget->limit ||
           FAIL(error, ERROR_TOO_LARGE, budget->code, "The limit is %zu %s (%s), and this request alone needs %zu.",
                budget->limit, budget->unit, budget->flag, amount);
}

/* How much of `amount` lies past the limit, when it comes on top of `used`. */
static size_t excess(const Budget *budget, size_t used, size_t amount) {
    size_t room = used < budget->limit ? budget->limit - used : 0;
    return amount > room ? amount - room : 0;
}

static bool take_with_parent(Budget *budget, size_t amount, Error *error) {
    for (size_t used = budget->used;;) {
        size_t more = excess(budget, used, amount);
        if (more && !budget_take(budget->parent, more, error)) return false;
        if (atomic_compare_exchange_strong(&budget->used, &used, used + amount)) return true;
        budget_return(budget->parent, more);
    }
}

bool budget_take(Budget *budget, size_t amount, Error *error) {
    if (budget->parent) return take_with_parent(budget, amount, error);
    size_t used = budget->used;
    while (used <= budget->limit && amount <= budget->limit - used)
        if (atomic_compare_exchange_weak(&budget->used, &used, used + amount)) return true;
    if (budget->kind == ERROR_UNAVAILABLE && !budget_could_hold(budget, amount, error)) return false;
    return FAIL(error, budget->kind, budget->code,
                "The limit is %zu %s (%s); %zu are in use, and this request needs %zu more.", budget->limit,
                budget->unit, budget->flag, used, amount);
}

bool budget_has_room(Budget *budget, size_t amount, Error *error) {
    return budget_take(budget, amount, error) && (budget_return(budget, amount), true);
}

void budget_force(Budget *budget, size_t amount) {
    size_t before = atomic_fetch_add(&budget->used, amount);
    if (budget->parent) budget_force(budget->parent, excess(budget, before, amount));
}

void budget_return(Budget *budget, size_t amount) {
    if (!amount) return;
    size_t before = atomic_fetch_sub(&budget->used, amount);
    if (before > budget->peak) budget->peak = before;
    if (budget->parent) budget_return(budget->parent, excess(budget, before - amount, amount));
}

void budget_recharge(Budget *budget, size_t *charged, size_t size) {
    if (size > *charged) budget_force(budget, size - *charged);
    if (size < *charged) budget_return(budget, *charged - size);
    *charged = size;
}

typedef struct {
    Budget *budget;
    size_t amount;
} Loan;

static void repay(void *context) {
    const Loan *loan = context;
    budget_return(loan->budget, loan->amount);
}

bool budget_borrow(Budget *budget, size_t amount, Scope *scope, Error *error) {
    if (amount <= SMALL_ALLOCATION) return true;
    if (!budget_could_hold(budget, amount, error) || !budget_could_hold(budget, scope->borrowed + amount, error))
        return false;
    Loan *loan = scope_alloc(scope, sizeof *loan, error);
    if (!loan || !budget_take(budget, amount, error)) return false;
    *loan = (Loan){budget, amount};
    scope->borrowed += amount;
    return scope_own(scope, loan, repay, error);
}
