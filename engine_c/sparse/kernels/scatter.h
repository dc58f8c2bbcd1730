/* Dealing branches into partitions. */

SPECIALISED void assign_with(const Branches *page, size_t words, const uint64_t *idle, uint64_t salt,
                             size_t partitions, uint16_t *restrict ids, uint32_t *restrict counts) {
    const uint64_t *keys = page->keys;
    for (size_t i = 0, count = page->count; i < count; i++) {
        uint64_t hash = salt;
        for (size_t w = 0; w < words; w++)
            hash = hash_word(hash, keys[i * words + w] & idle[w]);
        /* The extra round keeps this unrelated to the hash that joins a partition's branches. */
        ids[i] = (uint16_t)((hash_word(hash, salt) >> 32) * partitions >> 32);
        counts[ids[i]]++;
    }
}

static void assign(const Branches *page, const uint64_t *idle, uint64_t salt, size_t partitions,
                   uint16_t *ids, uint32_t *counts) {
    WITH_WORDS(page->words, assign_with(page, words, idle, salt, partitions, ids, counts));
}

SPECIALISED void scatter_with(const Branches *page, size_t words, const uint16_t *ids,
                              Cursor *restrict cursors) {
    const uint64_t *keys = page->keys;
    const Amplitude *amplitudes = page->amplitudes;
    for (size_t i = 0, count = page->count; i < count; i++) {
        Cursor *cursor = &cursors[ids[i]];
        if (!cursor->room) {
            const Branches *next = &(*cursor->next_page)->branches;
            *cursor = (Cursor){next->keys, next->amplitudes, PAGE_BRANCHES, cursor->next_page + 1};
        }
        cursor->room--;
        uint64_t *key = cursor->key;
        Amplitude *amplitude = cursor->amplitude++;
        cursor->key += words;
        copy_words(key, keys + i * words, words);
        *amplitude = amplitudes[i];
        /* There are too many streams for the processor to follow by itself. */
        __builtin_prefetch(key + 8, 1);
        __builtin_prefetch(amplitude + 4, 1);
    }
}

static void scatter(const Branches *page, const uint16_t *ids, Cursor *cursors) {
    WITH_WORDS(page->words, scatter_with(page, words, ids, cursors));
}
