-- { tasks(limit: 1) { descendantsConnection(paths: ALL) { edges { path pivot { cost } } } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select concat_ws(
    ',',
    '[' || array_to_string(array(select concat_ws(
        ',', coalesce(to_json(tasks_page_8.trail_3::text)::text, 'null'),
        '[' || array_to_string(array(
          select coalesce((+ task_edges_9."cost")::text, 'null')
          from "public"."task_edges" task_edges_9
          where task_edges_9."parent_id" = tasks_page_8.previous_4 and task_edges_9."child_id" = tasks_page_8.id_5
          order by task_edges_9."parent_id", task_edges_9."child_id" limit 1),
         ',') || ']')
      from (
        select
         tasks_reached_3.depth as sort_0, tasks_7."id" as sort_1, tasks_reached_3.trail as sort_2, tasks_reached_3.trail as trail_3,
         tasks_reached_3.previous as previous_4, tasks_7."id" as id_5
        from (
          select *
          from (
            select r.*, count(*) over () as total
            from (with recursive tasks_walk_4 (id, origin, previous, trail, repeated, depth) as (
                select tasks_page_2.id_1, tasks_page_2.id_1, tasks_page_2.id_1, ','::text collate "C", 0, 0
                union all
                select
                 tasks_6."id", tasks_walk_4.origin, tasks_walk_4.id,
                 (tasks_walk_4.trail || case when tasks_6."id" < 0 then (
                    '0' || ((10 + length((tasks_6."id" + 9223372036854775807 + 1)::text)) || (tasks_6."id" + 9223372036854775807 + 1)::text
                    ))
                   else ((10 + length(tasks_6."id"::text)) || tasks_6."id"::text)
                  end || ','),
                 0, tasks_walk_4.depth + 1
                from
                 tasks_walk_4
                 cross join lateral (
                  select task_edges_5."parent_id", task_edges_5."child_id"
                  from "public"."task_edges" task_edges_5
                  where task_edges_5."parent_id" between tasks_walk_4.id and tasks_walk_4.id offset 0) task_edges_5
                 cross join lateral (
                  select tasks_6."id", tasks_6."deleted_at" from "public"."tasks" tasks_6 where tasks_6."id" = task_edges_5."child_id"
                  offset 0) tasks_6
                where
                 case when tasks_walk_4.depth > 10000 then ('joinery_raise:walkDepth' || left(tasks_walk_4.depth::text, 0))::integer else 1
                 end = 1
                 and not strpos(
                  tasks_walk_4.trail,
                  (',' || case when tasks_6."id" < 0 then (
                     '0' || ((10 + length((tasks_6."id" + 9223372036854775807 + 1)::text)) || (tasks_6."id" + 9223372036854775807 + 1)::text
                     ))
                    else ((10 + length(tasks_6."id"::text)) || tasks_6."id"::text)
                   end || ',')) > 0
                 and tasks_6."deleted_at" is null)
              select
               tasks_walk_4.id, tasks_walk_4.depth, tasks_walk_4.trail, tasks_walk_4.repeated,
               case when tasks_walk_4.depth > 0 then tasks_walk_4.previous end as previous
              from tasks_walk_4
              where tasks_walk_4.depth > 0 limit 100002) r) r
          where case when total > 100000 then ('joinery_raise:paths' || left(total::text, 0))::integer else 1 end = 1 offset 0
         ) tasks_reached_3
         cross join lateral (
          select tasks_7."id", tasks_7."deleted_at" from "public"."tasks" tasks_7 where tasks_7."id" = tasks_reached_3.id offset 0) tasks_7
        where tasks_7."deleted_at" is null
        order by 1, 2, 3 limit 100001) tasks_page_8
      order by tasks_page_8.sort_0, tasks_page_8.sort_1, tasks_page_8.sort_2 limit 100001),
     ',') || ']',
    '[' || array_to_string(array(select concat_ws(
        ',', coalesce(to_json(tasks_reached_10.trail::text)::text, 'null'), coalesce((+ tasks_reached_10.depth)::text, 'null'),
        coalesce((+ tasks_14."id")::text, 'null'))
      from (
        select *
        from (
          select r.*, count(*) over () as total
          from (with recursive tasks_walk_11 (id, origin, previous, trail, repeated, depth) as (
              select tasks_page_2.id_1, tasks_page_2.id_1, tasks_page_2.id_1, ','::text collate "C", 0, 0
              union all
              select
               tasks_13."id", tasks_walk_11.origin, tasks_walk_11.id,
               (tasks_walk_11.trail || case when tasks_13."id" < 0 then (
                  '0' || ((10 + length((tasks_13."id" + 9223372036854775807 + 1)::text)) || (tasks_13."id" + 9223372036854775807 + 1)::text
                  ))
                 else ((10 + length(tasks_13."id"::text)) || tasks_13."id"::text)
                end || ','),
               0, tasks_walk_11.depth + 1
              from
               tasks_walk_11
               cross join lateral (
                select task_edges_12."parent_id", task_edges_12."child_id"
                from "public"."task_edges" task_edges_12
                where task_edges_12."parent_id" between tasks_walk_11.id and tasks_walk_11.id offset 0) task_edges_12
               cross join lateral (
                select tasks_13."id", tasks_13."deleted_at" from "public"."tasks" tasks_13 where tasks_13."id" = task_edges_12."child_id"
                offset 0) tasks_13
              where
               case when tasks_walk_11.depth > 10000 then ('joinery_raise:walkDepth' || left(tasks_walk_11.depth::text, 0))::integer else 1
               end = 1
               and not strpos(
                tasks_walk_11.trail,
                (',' || case when tasks_13."id" < 0 then (
                   '0' || ((10 + length((tasks_13."id" + 9223372036854775807 + 1)::text)) || (tasks_13."id" + 9223372036854775807 + 1)::text
                   ))
                  else ((10 + length(tasks_13."id"::text)) || tasks_13."id"::text)
                 end || ',')) > 0
               and tasks_13."deleted_at" is null)
            select
             tasks_walk_11.id, tasks_walk_11.depth, tasks_walk_11.trail, tasks_walk_11.repeated,
             case when tasks_walk_11.depth > 0 then tasks_walk_11.previous end as previous
            from tasks_walk_11
            where tasks_walk_11.depth > 0 limit 100002) r) r
        where case when total > 100000 then ('joinery_raise:paths' || left(total::text, 0))::integer else 1 end = 1 offset 0
       ) tasks_reached_10
       cross join lateral (select tasks_14."id" from "public"."tasks" tasks_14 where tasks_14."id" = tasks_reached_10.id offset 0) tasks_14
      order by tasks_reached_10.depth, tasks_14."id", tasks_reached_10.trail),
     ',') || ']') as v
  from
   (select tasks_1."id" as sort_0, tasks_1."id" as id_1 from "public"."tasks" tasks_1 where tasks_1."deleted_at" is null order by 1 limit 1
   ) tasks_page_2
  order by tasks_page_2.sort_0 limit 1) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if(tasks_reached_3.trail is null, 'null', json_quote(convert(tasks_reached_3.trail using utf8mb4))), ',',
         (select concat(
            '[',
            coalesce(group_concat(
              concat(concat(cast('' as char(16777216) character set utf8mb4), coalesce(task_edges_page_9.cost_2, 'null')), ',')
              order by task_edges_page_9.sort_0, task_edges_page_9.sort_1 separator ''),
             ''),
            count(*), ']')
          from (
            select task_edges_8.`parent_id` as sort_0, task_edges_8.`child_id` as sort_1, task_edges_8.`cost` as cost_2
            from `task_edges` task_edges_8
            where task_edges_8.`parent_id` = tasks_reached_3.previous and task_edges_8.`child_id` = tasks_7.`id`
            order by task_edges_8.`parent_id`, task_edges_8.`child_id` limit 1) task_edges_page_9)),
        ',')
       order by tasks_reached_3.depth, tasks_7.`id`, tasks_reached_3.trail separator ''),
      ''),
     count(*), ']')
   from (
     select *
     from (
       select r.*, count(*) over () as total
       from (with recursive tasks_walk_4 (id, origin, previous, trail, repeated, depth) as (
           select tasks_page_2.id_1, tasks_page_2.id_1, tasks_page_2.id_1, cast(',' as char(1000000) character set ascii), 0, 0
           union all
           select
            tasks_6.`id`, tasks_walk_4.origin, tasks_walk_4.id,
            concat(
             tasks_walk_4.trail,
             convert(case when tasks_6.`id` < 0 then concat(
                '0',
                concat(
                 (10 + length(convert((tasks_6.`id` + 9223372036854775807 + 1) using utf8mb4))),
                 convert((tasks_6.`id` + 9223372036854775807 + 1) using utf8mb4)))
               else concat((10 + length(convert(tasks_6.`id` using utf8mb4))), convert(tasks_6.`id` using utf8mb4))
              end using ascii),
             ','),
            0, tasks_walk_4.depth + 1
           from tasks_walk_4 straight_join `task_edges` task_edges_5 straight_join `tasks` tasks_6
           where
            case
             when tasks_walk_4.depth > 10000 then (18446744073709551615 + length(concat('joinery_raise:walkDepth', tasks_walk_4.depth)))
             else 1
            end = 1
            and not instr(
             tasks_walk_4.trail,
             concat(
              ',',
              convert(case when tasks_6.`id` < 0 then concat(
                 '0',
                 concat(
                  (10 + length(convert((tasks_6.`id` + 9223372036854775807 + 1) using utf8mb4))),
                  convert((tasks_6.`id` + 9223372036854775807 + 1) using utf8mb4)))
                else concat((10 + length(convert(tasks_6.`id` using utf8mb4))), convert(tasks_6.`id` using utf8mb4))
               end using ascii),
              ',')) > 0
            and task_edges_5.`parent_id` = tasks_walk_4.id and tasks_6.`id` = task_edges_5.`child_id` and tasks_6.`deleted_at` is null
           limit 100002)
         select
          tasks_walk_4.id, tasks_walk_4.depth, tasks_walk_4.trail, tasks_walk_4.repeated,
          case when tasks_walk_4.depth > 0 then tasks_walk_4.previous end as previous
         from tasks_walk_4
         where tasks_walk_4.depth > 0 limit 18446744073709551615) r) r
     where case when total > 100000 then (18446744073709551615 + length(concat('joinery_raise:paths', total))) else 1 end = 1
     limit 18446744073709551615) tasks_reached_3
    straight_join `tasks` tasks_7
   where tasks_7.`id` = tasks_reached_3.id and tasks_7.`deleted_at` is null),
  ',',
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if(tasks_reached_10.trail is null, 'null', json_quote(convert(tasks_reached_10.trail using utf8mb4))), ',',
         coalesce(tasks_reached_10.depth, 'null'), ',', coalesce(tasks_14.`id`, 'null')),
        ',')
       order by tasks_reached_10.depth, tasks_14.`id`, tasks_reached_10.trail separator ''),
      ''),
     count(*), ']')
   from (
     select *
     from (
       select r.*, count(*) over () as total
       from (with recursive tasks_walk_11 (id, origin, previous, trail, repeated, depth) as (
           select tasks_page_2.id_1, tasks_page_2.id_1, tasks_page_2.id_1, cast(',' as char(1000000) character set ascii), 0, 0
           union all
           select
            tasks_13.`id`, tasks_walk_11.origin, tasks_walk_11.id,
            concat(
             tasks_walk_11.trail,
             convert(case when tasks_13.`id` < 0 then concat(
                '0',
                concat(
                 (10 + length(convert((tasks_13.`id` + 9223372036854775807 + 1) using utf8mb4))),
                 convert((tasks_13.`id` + 9223372036854775807 + 1) using utf8mb4)))
               else concat((10 + length(convert(tasks_13.`id` using utf8mb4))), convert(tasks_13.`id` using utf8mb4))
              end using ascii),
             ','),
            0, tasks_walk_11.depth + 1
           from tasks_walk_11 straight_join `task_edges` task_edges_12 straight_join `tasks` tasks_13
           where
            case
             when tasks_walk_11.depth > 10000 then (18446744073709551615 + length(concat('joinery_raise:walkDepth', tasks_walk_11.depth)))
             else 1
            end = 1
            and not instr(
             tasks_walk_11.trail,
             concat(
              ',',
              convert(case when tasks_13.`id` < 0 then concat(
                 '0',
                 concat(
                  (10 + length(convert((tasks_13.`id` + 9223372036854775807 + 1) using utf8mb4))),
                  convert((tasks_13.`id` + 9223372036854775807 + 1) using utf8mb4)))
                else concat((10 + length(convert(tasks_13.`id` using utf8mb4))), convert(tasks_13.`id` using utf8mb4))
               end using ascii),
              ',')) > 0
            and task_edges_12.`parent_id` = tasks_walk_11.id and tasks_13.`id` = task_edges_12.`child_id` and tasks_13.`deleted_at` is null
           limit 100002)
         select
          tasks_walk_11.id, tasks_walk_11.depth, tasks_walk_11.trail, tasks_walk_11.repeated,
          case when tasks_walk_11.depth > 0 then tasks_walk_11.previous end as previous
         from tasks_walk_11
         where tasks_walk_11.depth > 0 limit 18446744073709551615) r) r
     where case when total > 100000 then (18446744073709551615 + length(concat('joinery_raise:paths', total))) else 1 end = 1
     limit 18446744073709551615) tasks_reached_10
    straight_join `tasks` tasks_14
   where tasks_14.`id` = tasks_reached_10.id)) as v
from
 (select tasks_1.`id` as sort_0, tasks_1.`id` as id_1 from `tasks` tasks_1 where tasks_1.`deleted_at` is null order by tasks_1.`id` limit 1
 ) tasks_page_2
order by tasks_page_2.sort_0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if (tasks_reached_3.trail is null, 'null', json_quote(convert (tasks_reached_3.trail using utf8mb4))), ',',
         (select concat(
            '[',
            coalesce(group_concat(
              concat(concat(cast('' as char(16777216) character set utf8mb4), coalesce(task_edges_10.`cost`, 'null')), ',')
              order by task_edges_10.`parent_id`, task_edges_10.`child_id` separator '' limit 1),
             ''),
            least(count(*), 1), ']')
          from `task_edges` task_edges_10
          where task_edges_10.`parent_id` = tasks_reached_3.previous and task_edges_10.`child_id` = tasks_9.`id`)),
        ',')
       order by tasks_reached_3.depth, tasks_9.`id`, tasks_reached_3.trail separator ''),
      ''),
     count(*), ']')
   from (
     select *
     from (
       select r.*, count(*) over (partition by origin_0) as total
       from (with recursive tasks_walk_6 (origin_0, id, origin, previous, trail, repeated, budget, depth) as (
           select
            tasks_5.`id`, tasks_5.`id`, tasks_5.`id`, tasks_5.`id`, cast(',' as char(1000000) character set ascii), 0,
            (@joinery_tasks_walk_6 := 0) + count(*) over () * 100002, 0
           from (
             select distinct tasks_page_2.id_1 as key_0
             from (
               select tasks_1.`id` as sort_0, tasks_1.`id` as id_1 from `tasks` tasks_1 where tasks_1.`deleted_at` is null
               order by tasks_1.`id` limit 1) tasks_page_2) tasks_origins_4
            straight_join `tasks` tasks_5
           where tasks_5.`id` = tasks_origins_4.key_0
           union all
           select
            tasks_walk_6.origin_0, tasks_8.`id`, tasks_walk_6.origin, tasks_walk_6.id,
            concat(
             tasks_walk_6.trail,
             convert (case when tasks_8.`id` < 0 then concat(
                '0',
                concat(
                 (10 + length(convert ((tasks_8.`id` + 9223372036854775807 + 1) using utf8mb4))),
                 convert ((tasks_8.`id` + 9223372036854775807 + 1) using utf8mb4)))
               else concat((10 + length(convert (tasks_8.`id` using utf8mb4))), convert (tasks_8.`id` using utf8mb4))
              end using ascii),
             ','),
            0, tasks_walk_6.budget,
            case
             when (@joinery_tasks_walk_6 := @joinery_tasks_walk_6 + 1
             ) > tasks_walk_6.budget then (18446744073709551615 + length(concat('joinery_raise:paths', tasks_walk_6.depth)))
             else tasks_walk_6.depth + 1
            end
           from tasks_walk_6 straight_join `task_edges` task_edges_7 straight_join `tasks` tasks_8
           where
            case
             when tasks_walk_6.depth > 10000 then (18446744073709551615 + length(concat('joinery_raise:walkDepth', tasks_walk_6.depth)))
             else 1
            end = 1
            and not instr(
             tasks_walk_6.trail,
             concat(
              ',',
              convert (case when tasks_8.`id` < 0 then concat(
                 '0',
                 concat(
                  (10 + length(convert ((tasks_8.`id` + 9223372036854775807 + 1) using utf8mb4))),
                  convert ((tasks_8.`id` + 9223372036854775807 + 1) using utf8mb4)))
                else concat((10 + length(convert (tasks_8.`id` using utf8mb4))), convert (tasks_8.`id` using utf8mb4))
               end using ascii),
              ',')) > 0
            and task_edges_7.`parent_id` = tasks_walk_6.id and tasks_8.`id` = task_edges_7.`child_id` and tasks_8.`deleted_at` is null)
         select
          tasks_walk_6.origin_0, tasks_walk_6.id, tasks_walk_6.depth, tasks_walk_6.trail, tasks_walk_6.repeated,
          case when tasks_walk_6.depth > 0 then tasks_walk_6.previous end as previous
         from tasks_walk_6
         where tasks_walk_6.depth > 0) r) r
     where case when total > 100000 then (18446744073709551615 + length(concat('joinery_raise:paths', total))) else 1 end = 1
     limit 18446744073709551615) tasks_reached_3
    straight_join `tasks` tasks_9
   where tasks_reached_3.origin_0 = tasks_page_2.id_1 and tasks_9.`id` = tasks_reached_3.id and tasks_9.`deleted_at` is null),
  ',',
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if (tasks_reached_11.trail is null, 'null', json_quote(convert (tasks_reached_11.trail using utf8mb4))), ',',
         coalesce(tasks_reached_11.depth, 'null'), ',', coalesce(tasks_17.`id`, 'null')),
        ',')
       order by tasks_reached_11.depth, tasks_17.`id`, tasks_reached_11.trail separator ''),
      ''),
     count(*), ']')
   from (
     select *
     from (
       select r.*, count(*) over (partition by origin_0) as total
       from (with recursive tasks_walk_14 (origin_0, id, origin, previous, trail, repeated, budget, depth) as (
           select
            tasks_13.`id`, tasks_13.`id`, tasks_13.`id`, tasks_13.`id`, cast(',' as char(1000000) character set ascii), 0,
            (@joinery_tasks_walk_14 := 0) + count(*) over () * 100002, 0
           from (
             select distinct tasks_page_2.id_1 as key_0
             from (
               select tasks_1.`id` as sort_0, tasks_1.`id` as id_1 from `tasks` tasks_1 where tasks_1.`deleted_at` is null
               order by tasks_1.`id` limit 1) tasks_page_2) tasks_origins_12
            straight_join `tasks` tasks_13
           where tasks_13.`id` = tasks_origins_12.key_0
           union all
           select
            tasks_walk_14.origin_0, tasks_16.`id`, tasks_walk_14.origin, tasks_walk_14.id,
            concat(
             tasks_walk_14.trail,
             convert (case when tasks_16.`id` < 0 then concat(
                '0',
                concat(
                 (10 + length(convert ((tasks_16.`id` + 9223372036854775807 + 1) using utf8mb4))),
                 convert ((tasks_16.`id` + 9223372036854775807 + 1) using utf8mb4)))
               else concat((10 + length(convert (tasks_16.`id` using utf8mb4))), convert (tasks_16.`id` using utf8mb4))
              end using ascii),
             ','),
            0, tasks_walk_14.budget,
            case
             when (@joinery_tasks_walk_14 := @joinery_tasks_walk_14 + 1
             ) > tasks_walk_14.budget then (18446744073709551615 + length(concat('joinery_raise:paths', tasks_walk_14.depth)))
             else tasks_walk_14.depth + 1
            end
           from tasks_walk_14 straight_join `task_edges` task_edges_15 straight_join `tasks` tasks_16
           where
            case
             when tasks_walk_14.depth > 10000 then (18446744073709551615 + length(concat('joinery_raise:walkDepth', tasks_walk_14.depth)))
             else 1
            end = 1
            and not instr(
             tasks_walk_14.trail,
             concat(
              ',',
              convert (case when tasks_16.`id` < 0 then concat(
                 '0',
                 concat(
                  (10 + length(convert ((tasks_16.`id` + 9223372036854775807 + 1) using utf8mb4))),
                  convert ((tasks_16.`id` + 9223372036854775807 + 1) using utf8mb4)))
                else concat((10 + length(convert (tasks_16.`id` using utf8mb4))), convert (tasks_16.`id` using utf8mb4))
               end using ascii),
              ',')) > 0
            and task_edges_15.`parent_id` = tasks_walk_14.id and tasks_16.`id` = task_edges_15.`child_id` and tasks_16.`deleted_at` is null
          )
         select
          tasks_walk_14.origin_0, tasks_walk_14.id, tasks_walk_14.depth, tasks_walk_14.trail, tasks_walk_14.repeated,
          case when tasks_walk_14.depth > 0 then tasks_walk_14.previous end as previous
         from tasks_walk_14
         where tasks_walk_14.depth > 0) r) r
     where case when total > 100000 then (18446744073709551615 + length(concat('joinery_raise:paths', total))) else 1 end = 1
     limit 18446744073709551615) tasks_reached_11
    straight_join `tasks` tasks_17
   where tasks_reached_11.origin_0 = tasks_page_2.id_1 and tasks_17.`id` = tasks_reached_11.id)) as v
from
 (select tasks_1.`id` as sort_0, tasks_1.`id` as id_1 from `tasks` tasks_1 where tasks_1.`deleted_at` is null order by tasks_1.`id` limit 1
 ) tasks_page_2
order by tasks_page_2.sort_0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select concat_ws (
    ',',
    (select '[' || coalesce(group_concat(concat_ws (
         ',', json_quote(cast(tasks_reached_3.trail as text)),
         (select '[' || coalesce(
            group_concat(json_quote(task_edges_page_9.cost_2), ',' order by task_edges_page_9.sort_0, task_edges_page_9.sort_1), '') || ']'
          from (
            select task_edges_8."parent_id" as sort_0, task_edges_8."child_id" as sort_1, task_edges_8."cost" as cost_2
            from "task_edges" task_edges_8
            where
             (random() & 255 or joinery_tick (task_edges_8."parent_id")) and task_edges_8."parent_id" = tasks_reached_3.previous
             and task_edges_8."child_id" = tasks_7."id"
            order by task_edges_8."parent_id", task_edges_8."child_id" limit 1) task_edges_page_9)),
        ','
        order by tasks_reached_3.depth, tasks_7."id", tasks_reached_3.trail),
       '') || ']'
     from (
       select *
       from (
         select r.*, count(*) over () as total
         from (with recursive tasks_walk_4 (id, origin, previous, trail, repeated, depth) as (
             select tasks_page_2.id_1, tasks_page_2.id_1, tasks_page_2.id_1, ',', 0, 0
             union all
             select
              tasks_6."id", tasks_walk_4.origin, tasks_walk_4.id,
              (tasks_walk_4.trail || case when tasks_6."id" < 0 then ('0' || (
                  (10 + length(cast((tasks_6."id" + 9223372036854775807 + 1) as text))
                  ) || cast((tasks_6."id" + 9223372036854775807 + 1) as text)))
                else ((10 + length(cast(tasks_6."id" as text))) || cast(tasks_6."id" as text))
               end || ','),
              0, tasks_walk_4.depth + 1
             from tasks_walk_4 cross join "task_edges" task_edges_5 cross join "tasks" tasks_6
             where
              case
               when tasks_walk_4.depth > 10000 then json_extract('{}', 'joinery_raise:walkDepth' || substr(tasks_walk_4.depth, 1, 0)) else 1
              end = 1
              and not instr(
               tasks_walk_4.trail,
               (',' || case when tasks_6."id" < 0 then ('0' || (
                   (10 + length(cast((tasks_6."id" + 9223372036854775807 + 1) as text))
                   ) || cast((tasks_6."id" + 9223372036854775807 + 1) as text)))
                 else ((10 + length(cast(tasks_6."id" as text))) || cast(tasks_6."id" as text))
                end || ',')) > 0
              and task_edges_5."parent_id" = tasks_walk_4.id and (random() & 255 or joinery_tick (task_edges_5."parent_id"))
              and tasks_6."id" = task_edges_5."child_id" and (random() & 255 or joinery_tick (tasks_6."id"))
              and tasks_6."deleted_at" is null
             limit 100002)
           select
            tasks_walk_4.id, tasks_walk_4.depth, tasks_walk_4.trail, tasks_walk_4.repeated,
            case when tasks_walk_4.depth > 0 then tasks_walk_4.previous end as previous
           from tasks_walk_4
           where tasks_walk_4.depth > 0) r) r
       where case when total > 100000 then json_extract('{}', 'joinery_raise:paths' || substr(total, 1, 0)) else 1 end = 1 limit -1 offset 0
      ) tasks_reached_3 cross join "tasks" tasks_7
     where tasks_7."id" = tasks_reached_3.id and tasks_7."deleted_at" is null),
    (select '[' || coalesce(group_concat(concat_ws (
         ',', json_quote(cast(tasks_reached_10.trail as text)), json_quote(tasks_reached_10.depth), json_quote(cast(tasks_14."id" as text))
        ), ','
        order by tasks_reached_10.depth, tasks_14."id", tasks_reached_10.trail),
       '') || ']'
     from (
       select *
       from (
         select r.*, count(*) over () as total
         from (with recursive tasks_walk_11 (id, origin, previous, trail, repeated, depth) as (
             select tasks_page_2.id_1, tasks_page_2.id_1, tasks_page_2.id_1, ',', 0, 0
             union all
             select
              tasks_13."id", tasks_walk_11.origin, tasks_walk_11.id,
              (tasks_walk_11.trail || case when tasks_13."id" < 0 then ('0' || (
                  (10 + length(cast((tasks_13."id" + 9223372036854775807 + 1) as text))
                  ) || cast((tasks_13."id" + 9223372036854775807 + 1) as text)))
                else ((10 + length(cast(tasks_13."id" as text))) || cast(tasks_13."id" as text))
               end || ','),
              0, tasks_walk_11.depth + 1
             from tasks_walk_11 cross join "task_edges" task_edges_12 cross join "tasks" tasks_13
             where
              case
               when tasks_walk_11.depth > 10000 then json_extract('{}', 'joinery_raise:walkDepth' || substr(tasks_walk_11.depth, 1, 0))
               else 1
              end = 1
              and not instr(
               tasks_walk_11.trail,
               (',' || case when tasks_13."id" < 0 then ('0' || (
                   (10 + length(cast((tasks_13."id" + 9223372036854775807 + 1) as text))
                   ) || cast((tasks_13."id" + 9223372036854775807 + 1) as text)))
                 else ((10 + length(cast(tasks_13."id" as text))) || cast(tasks_13."id" as text))
                end || ',')) > 0
              and task_edges_12."parent_id" = tasks_walk_11.id and (random() & 255 or joinery_tick (task_edges_12."parent_id"))
              and tasks_13."id" = task_edges_12."child_id" and (random() & 255 or joinery_tick (tasks_13."id"))
              and tasks_13."deleted_at" is null
             limit 100002)
           select
            tasks_walk_11.id, tasks_walk_11.depth, tasks_walk_11.trail, tasks_walk_11.repeated,
            case when tasks_walk_11.depth > 0 then tasks_walk_11.previous end as previous
           from tasks_walk_11
           where tasks_walk_11.depth > 0) r) r
       where case when total > 100000 then json_extract('{}', 'joinery_raise:paths' || substr(total, 1, 0)) else 1 end = 1 limit -1 offset 0
      ) tasks_reached_10 cross join "tasks" tasks_14
     where tasks_14."id" = tasks_reached_10.id)) as v
  from (
    select tasks_1."id" as sort_0, tasks_1."id" as id_1
    from "tasks" tasks_1
    where (random() & 255 or joinery_tick (tasks_1."id")) and tasks_1."deleted_at" is null
    order by tasks_1."id" limit 1) tasks_page_2
  order by tasks_page_2.sort_0 limit -1 offset 0) r;
