//! One suite for every store. `.ci/postgres` runs it on PostgreSQL.

mod any;
mod durable;
mod shared;
mod single_file;
mod subject;

macro_rules! suite {
    ($place:ident $(#[$skip:meta])?: $file:ident::$test:ident $(, $($rest:tt)*)?) => {
        #[tokio::test]
        $(#[$skip])?
        async fn $test() {
            super::$file::$test(super::subject::Place::$place().await).await;
        }
        suite!($place $(#[$skip])?: $($($rest)*)?);
    };
    ($place:ident $(#[$skip:meta])?:) => {};
    ($place:ident $(#[$skip:meta])? + $($more:tt)*) => {
        mod $place {
            suite!($place $(#[$skip])?:
                any::names_are_unique_and_counted,
                any::a_commit_lands_only_on_its_base,
                any::the_log_is_paged_and_pruned,
                any::every_held_revision_keeps_its_point,
                any::a_removed_name_starts_afresh,
                any::limits_are_read_as_declared,
                any::knapsacks_fall_due_in_order,
                $($more)*
            );
        }
    };
}

suite!(memory+);
suite!(
    sqlite + durable::everything_comes_back_exactly,
    durable::limits_and_prices_come_back,
    durable::a_commit_of_many_pages_is_whole,
    single_file::staged_rows_hide_those_that_they_replace,
    single_file::commits_never_run_far_ahead_of_the_settling,
    single_file::a_deletion_leaves_room_for_other_commits,
    single_file::an_interrupted_sweep_is_taken_up_again
);
suite!(postgres #[ignore = "needs PostgreSQL: run .ci/postgres"] +
    durable::everything_comes_back_exactly,
    durable::limits_and_prices_come_back,
    durable::a_commit_of_many_pages_is_whole,
    shared::another_server_follows_the_steps,
    shared::steps_are_bounded_by_bytes,
    shared::long_turns_leave_room_for_brief_ones,
    shared::a_copy_keeps_limits_and_points
);
