#include <map>

#include "brute_force.hpp"
#include "loads/plan.hpp"
#include "prices/marginal_prices.hpp"
#include "prices/overload_prices.hpp"

TEST(a_sparse_vector_is_a_map, 30) {
    int keys = 1 + random.below(300);
    SparseVector vector(keys);
    std::map<int, double> expected;
    for (int step = 0; step < 400; ++step) {
        int key = random.below(keys);
        vector.at(key).value = expected[key] = random.below(3);
        if (step % 97 == 0) vector.compact();
    }
    for (int key = 0; key < keys; ++key) CHECK(vector[key].value == expected[key]);
}

static Ints states_with(const Model& model, int resource) {
    return states_of(model, model.demands[SERVICES * model.period_of(resource)]);
}

static void check_loads(const Model& model, const Plan& plan) {
    std::vector<Reals> expected = dense_loads(model, plan.all());
    for (int resource = 0; resource < model.resources(); ++resource) {
        double peak = 0;
        for (int state : states_with(model, resource)) {
            CHECK(plan.loads.load(resource, state) == expected[state][resource]);
            double listed = 0;
            for (auto [own, units] : plan.loads.changed_in(state))
                listed += (own == resource) * units;
            CHECK(listed == expected[state][resource] - plan.loads.base(resource));
            peak = std::max(peak, expected[state][resource]);
        }
        CHECK(plan.loads.peak(resource) == peak);
    }
    for (size_t demand = 0; demand < model.demands.size(); ++demand) {
        std::vector<Reals> own = dense_loads(model, plan.of(demand));
        for (int resource = 0; resource < model.resources(); ++resource) {
            bool is_used = false;
            for (const Reals& state : own) is_used |= state[resource] > 0;
            CHECK((plan.users_of(resource)[demand].value > 0) == is_used);
        }
    }
}

TEST(loads_follow_the_routes_and_their_undoing, 12) {
    Model model(random_problem(random, EVERY_PROTECTION, Pricing(random.below(3))));
    Plan plan(model, {}, true);
    MarginalPrices prices(model, plan.loads);
    double committed = 0;
    for (int step = 0; step < 25; ++step) {
        int demand = random.below(model.demands.size());
        if (plan.of(demand).empty() || random.below(2)) {
            plan.put(random_route(model, random, demand, 1 + random.below(4)));
        } else {
            plan.take(demand, random.below(plan.of(demand).size()), 1 + random.below(3));
        }
        if (step % 7 == 3) {
            plan.commit();
            committed = dense_cost(model, plan.all());
        } else if (step % 7 == 6) {
            plan.undo();
            CHECK(is_near(dense_cost(model, plan.all()), committed));
        }
        check_loads(model, plan);
        CHECK(is_near(prices.total().price, dense_cost(model, plan.all())));
    }
}

TEST(a_staircase_is_the_cheapest_mix, 1) {
    // Modules of 2 for 3, and of 5 for 5.
    Offer offer{{0, 1}, 2, 0, true, 0, 7, {{{0, 0}, {2, 3}, {5, 5}, {7, 8}, {10, 10}}, {5, 5}}};
    for (int need = 1; need < 60; ++need) {
        double least = INF;
        for (int large = 0; large < 13; ++large)
            least = std::min(least, 5 * large + 3 * std::ceil(std::max(0, need - 5 * large) / 2.0));
        Needs needs{1.0 * random.below(need), 1.0 * need};
        CHECK(offer.price(needs) == least + 7);
        CHECK(offer.price(needs, 1) <= offer.price(needs, 2) &&
              offer.price(needs, 2) <= offer.price(needs));
        CHECK(offer.stairs.below(need).capacity < need);
        CHECK(offer.stairs.covering(offer.stairs.below(need).capacity + 1).capacity >= need);
    }
}

static Routes random_plan(const Model& model, Random& random) {
    Routes routes;
    for (size_t i = 0; i < 2 * model.demands.size(); ++i)
        routes.push_back(random_route(model, random, i / 2, 1 + random.below(3)));
    return routes;
}

TEST(a_marginal_price_is_what_a_pair_adds, 60) {
    Model model(random_problem(random, {SHARED, DEDICATED}, Pricing(random.below(3))));
    Routes routes = random_plan(model, random);
    Plan plan(model, routes);
    MarginalPrices prices(model, plan.loads);
    double before = dense_cost(model, routes);
    routes.push_back(random_route(model, random, 0, prices.chunk = 1 + random.below(3)));
    double price = prices.chunk * price_of(prices, routes.back());
    double added = dense_cost(model, routes) - before;
    // A module serves both arcs, but traffic both ways is quoted a price for each.
    bool may_pay_twice = model.has_steps && model.arcs[0].uses.second.resource >= 0;
    CHECK(is_near(price, added) || (may_pay_twice && added < price && price <= 2 * added));
}

TEST(an_overload_price_is_what_a_path_adds, 60) {
    Model model(random_problem(random, {SHARED, RESTORATION, RECONFIGURATION, PREEMPTIBLE}));
    Routes routes = random_plan(model, random);
    Plan plan(model, routes);
    OverloadPrices prices(model, plan.loads);
    prices.chunk = 1 + random.below(3);
    std::vector<Reals> loads = dense_loads(model, routes);
    for (int resource = 0; resource < model.resources(); ++resource) {
        double capacity = prices.capacity[resource] = random.below(8);
        Ints states = states_with(model, resource);
        int doubled = states[random.below(states.size())];
        prices.raise_weight(resource, doubled);
        Use use{resource, 1.0f + random.below(3)};
        double always = 0;
        for (int state : states) {
            double above = loads[state][resource] - capacity;
            double added =
                (1 + (state == doubled)) *
                (std::max(0.0, above + use.amount * prices.chunk) - std::max(0.0, above));
            CHECK(is_near(prices.chunk * prices.price(use, prices.weight(use, state)), added));
            always += added;
        }
        CHECK(is_near(prices.chunk * prices.always(use), always));
    }
}
