-- { tasks(limit: 1) { descendantsConnection { edges { depth node { id } } } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select '[' || array_to_string(array(
     select concat_ws(',', coalesce((+ tasks_reached_3.depth)::text, 'null'), coalesce((+ tasks_7."id")::text, 'null'))
     from (with recursive tasks_walk_4 (id, depth, origin, moved) as (
         select tasks_page_2.id_1, interval '0', tasks_page_2.id_1, 0
         union
         select tasks_6."id", tasks_walk_4.depth + interval '1 day -24 hours', tasks_walk_4.origin, 1
         from
          tasks_walk_4
          cross join lateral (
           select task_edges_5."parent_id", task_edges_5."child_id"
           from "public"."task_edges" task_edges_5
           where task_edges_5."parent_id" between tasks_walk_4.id and tasks_walk_4.id offset 0) task_edges_5
          cross join lateral (
           select tasks_6."id", tasks_6."deleted_at" from "public"."tasks" tasks_6 where tasks_6."id" = task_edges_5."child_id" offset 0
          ) tasks_6
         where case when date_part('day', tasks_walk_4.depth)::integer > 10000 then (
            'joinery_raise:walkDepth' || left(date_part('day', tasks_walk_4.depth)::integer::text, 0))::integer
           else 1
          end = 1 and tasks_6."deleted_at" is null
          and (date_part('day', tasks_walk_4.depth)::integer = 0 or tasks_walk_4.id <> tasks_walk_4.origin))
       select tasks_walk_4.id, date_part('day', tasks_walk_4.depth)::integer as depth
       from tasks_walk_4
       where date_part('day', tasks_walk_4.depth)::integer > 0) tasks_reached_3
      cross join lateral (
       select tasks_7."id", tasks_7."deleted_at" from "public"."tasks" tasks_7 where tasks_7."id" = tasks_reached_3.id offset 0) tasks_7
     where tasks_7."deleted_at" is null
     order by tasks_reached_3.depth, tasks_7."id" limit 100001),
    ',') || ']' as v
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
         cast('' as char(16777216) character set utf8mb4), coalesce(tasks_reached_3.depth, 'null'), ',', coalesce(tasks_7.`id`, 'null')),
        ',')
       order by tasks_reached_3.depth, tasks_7.`id` separator ''),
      ''),
     count(*), ']')
   from (with recursive tasks_walk_4 (id, high, low, origin, moved) as (
       select tasks_page_2.id_1, cast('' as char(101) character set ascii), cast('' as char(101) character set ascii), tasks_page_2.id_1, 0
       union
       select
        tasks_6.`id`, case when length(tasks_walk_4.low) = 100 then concat(tasks_walk_4.high, ' ') else tasks_walk_4.high end,
        case when length(tasks_walk_4.low) = 100 then '' else concat(tasks_walk_4.low, ' ') end, tasks_walk_4.origin, 1
       from tasks_walk_4 straight_join `task_edges` task_edges_5 straight_join `tasks` tasks_6
       where case when (length(tasks_walk_4.high) * 101 + length(tasks_walk_4.low)) > 10000 then (
          18446744073709551615 + length(concat('joinery_raise:walkDepth', (length(tasks_walk_4.high) * 101 + length(tasks_walk_4.low)))))
         else 1
        end = 1 and task_edges_5.`parent_id` = tasks_walk_4.id and tasks_6.`id` = task_edges_5.`child_id` and tasks_6.`deleted_at` is null
        and ((length(tasks_walk_4.high) * 101 + length(tasks_walk_4.low)) = 0 or tasks_walk_4.id <> tasks_walk_4.origin))
     select tasks_walk_4.id, (length(tasks_walk_4.high) * 101 + length(tasks_walk_4.low)) as depth
     from tasks_walk_4
     where (length(tasks_walk_4.high) * 101 + length(tasks_walk_4.low)) > 0 limit 18446744073709551615) tasks_reached_3
    straight_join `tasks` tasks_7
   where tasks_7.`id` = tasks_reached_3.id and tasks_7.`deleted_at` is null)) as v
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
         cast('' as char(16777216) character set utf8mb4), coalesce(tasks_reached_3.depth, 'null'), ',', coalesce(tasks_9.`id`, 'null')),
        ',')
       order by tasks_reached_3.depth, tasks_9.`id` separator ''),
      ''),
     count(*), ']')
   from (with recursive tasks_walk_6 (origin_0, id, high, low, origin, moved) as (
       select
        tasks_5.`id`, tasks_5.`id`, cast('' as char(101) character set ascii), cast('' as char(101) character set ascii), tasks_5.`id`, 0
       from (
         select distinct tasks_page_2.id_1 as key_0
         from (
           select tasks_1.`id` as sort_0, tasks_1.`id` as id_1 from `tasks` tasks_1 where tasks_1.`deleted_at` is null order by tasks_1.`id`
           limit 1) tasks_page_2) tasks_origins_4
        straight_join `tasks` tasks_5
       where tasks_5.`id` = tasks_origins_4.key_0
       union
       select
        tasks_walk_6.origin_0, tasks_8.`id`,
        case when length(tasks_walk_6.low) = 100 then concat(tasks_walk_6.high, ' ') else tasks_walk_6.high end,
        case when length(tasks_walk_6.low) = 100 then '' else concat(tasks_walk_6.low, ' ') end, tasks_walk_6.origin, 1
       from tasks_walk_6 straight_join `task_edges` task_edges_7 straight_join `tasks` tasks_8
       where case when (length(tasks_walk_6.high) * 101 + length(tasks_walk_6.low)) > 10000 then (
          18446744073709551615 + length(concat('joinery_raise:walkDepth', (length(tasks_walk_6.high) * 101 + length(tasks_walk_6.low)))))
         else 1
        end = 1 and task_edges_7.`parent_id` = tasks_walk_6.id and tasks_8.`id` = task_edges_7.`child_id` and tasks_8.`deleted_at` is null
        and ((length(tasks_walk_6.high) * 101 + length(tasks_walk_6.low)) = 0 or tasks_walk_6.id <> tasks_walk_6.origin))
     select tasks_walk_6.origin_0, tasks_walk_6.id, (length(tasks_walk_6.high) * 101 + length(tasks_walk_6.low)) as depth
     from tasks_walk_6
     where (length(tasks_walk_6.high) * 101 + length(tasks_walk_6.low)) > 0) tasks_reached_3
    straight_join `tasks` tasks_9
   where tasks_reached_3.origin_0 = tasks_page_2.id_1 and tasks_9.`id` = tasks_reached_3.id and tasks_9.`deleted_at` is null)) as v
from
 (select tasks_1.`id` as sort_0, tasks_1.`id` as id_1 from `tasks` tasks_1 where tasks_1.`deleted_at` is null order by tasks_1.`id` limit 1
 ) tasks_page_2
order by tasks_page_2.sort_0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select (select '[' || coalesce(group_concat(
       concat_ws (',', json_quote(tasks_reached_3.depth), json_quote(cast(tasks_7."id" as text))), ','
       order by tasks_reached_3.depth, tasks_7."id"),
      '') || ']'
    from (with recursive tasks_walk_4 (id, high, low, origin, moved) as (
        select tasks_page_2.id_1, '' collate rtrim, '' collate rtrim, tasks_page_2.id_1, 0
        union
        select
         tasks_6."id", case when length(tasks_walk_4.low) = 100 then tasks_walk_4.high || ' ' else tasks_walk_4.high end,
         case when length(tasks_walk_4.low) = 100 then '' else tasks_walk_4.low || ' ' end, tasks_walk_4.origin, 1
        from tasks_walk_4 cross join "task_edges" task_edges_5 cross join "tasks" tasks_6
        where case when (length(tasks_walk_4.high) * 101 + length(tasks_walk_4.low)) > 10000 then json_extract(
           '{}', 'joinery_raise:walkDepth' || substr((length(tasks_walk_4.high) * 101 + length(tasks_walk_4.low)), 1, 0))
          else 1
         end = 1 and task_edges_5."parent_id" = tasks_walk_4.id and (random() & 255 or joinery_tick (task_edges_5."parent_id"))
         and tasks_6."id" = task_edges_5."child_id" and (random() & 255 or joinery_tick (tasks_6."id")) and tasks_6."deleted_at" is null
         and ((length(tasks_walk_4.high) * 101 + length(tasks_walk_4.low)) = 0 or tasks_walk_4.id <> tasks_walk_4.origin))
      select tasks_walk_4.id, (length(tasks_walk_4.high) * 101 + length(tasks_walk_4.low)) as depth
      from tasks_walk_4
      where (length(tasks_walk_4.high) * 101 + length(tasks_walk_4.low)) > 0) tasks_reached_3
     cross join "tasks" tasks_7
    where tasks_7."id" = tasks_reached_3.id and tasks_7."deleted_at" is null) as v
  from (
    select tasks_1."id" as sort_0, tasks_1."id" as id_1
    from "tasks" tasks_1
    where (random() & 255 or joinery_tick (tasks_1."id")) and tasks_1."deleted_at" is null
    order by tasks_1."id" limit 1) tasks_page_2
  order by tasks_page_2.sort_0 limit -1 offset 0) r;
