/* create-authorization, then create-capability with it. When the shape's supply of types is used
 * up, the world starts again. */
#include "tests/bench/world.h"

#define MINTED_VALUE 04321

/* Cells of the TOOLS area. */
enum {
    AUTHORIZE_CEJ = 0,
    MINT_CEJ = 8,
};

static void restart(struct world *world) {
    uint32_t tools = area_at(world, 0, TOOLS);
    world->setup.types_left = CALSTEP_MAX_TYPES - world->shape.issued;
    world_start(world);
    world_store_cej(world, tools + AUTHORIZE_CEJ,
                    (calstep_word[4]){tools + CREATE_AUTHORIZATION, tools + AUTHORIZATION});
    world_store_cej(world, tools + MINT_CEJ,
                    (calstep_word[4]){tools + CREATE_CAPABILITY, tools + TYPED,
                                      tools + AUTHORIZATION, MINTED_VALUE});
}

static void repeat(struct world *world, uint64_t count) {
    uint32_t tools = area_at(world, 0, TOOLS);
    while (count != 0) {
        restart(world);
        for (uint32_t i = 0; i < world->shape.supply && count != 0; i++, count--) {
            world_execute(world, tools + AUTHORIZE_CEJ);
            world_execute(world, tools + MINT_CEJ);
            const calstep_capability *minted = &world_look(world).slots[tools + TYPED];
            require(minted->head == minted_head(world->types[world->shape.issued + i]) &&
                        minted->value == MINTED_VALUE,
                    "the wrong capability was minted");
        }
    }
}

const struct work mintings = {NULL, repeat, NULL};
