-- { tasks(limit: 1) { descendantsConnection(paths: ALL) { edges { path pivot { cost } } } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select concat_ws(
    ',',
    '[' || array_to_string(array(select concat_ws(
        ',', coalesce(to_json(p8.c3::text)::text, 'null'),
        '[' || array_to_string(array(
          select coalesce((+ t9."cost")::text, 'null')
          from "public"."task_edges" t9
          where t9."parent_id" = p8.c4 and t9."child_id" = p8.c5
          order by t9."parent_id", t9."child_id" limit 1),
         ',') || ']')
      from (
        select d3.d as c0, t7."id" as c1, d3.trail as c2, d3.trail as c3, d3.previous as c4, t7."id" as c5
        from (
          select *
          from (
            select r.*, count(*) over () as total
            from (with recursive w4 (id, origin, previous, trail, repeated, d) as (
                select p2.c1, p2.c1, p2.c1, ','::text collate "C", 0, 0
                union all
                select
                 t6."id", w4.origin, w4.id,
                 (w4.trail || case when t6."id" < 0 then (
                    '0' || ((10 + length((t6."id" + 9223372036854775807 + 1)::text)) || (t6."id" + 9223372036854775807 + 1)::text))
                   else ((10 + length(t6."id"::text)) || t6."id"::text)
                  end || ','),
                 0, w4.d + 1
                from
                 w4
                 cross join lateral (
                  select t5."parent_id", t5."child_id" from "public"."task_edges" t5 where t5."parent_id" between w4.id and w4.id offset 0
                 ) t5 cross join lateral (select t6."id", t6."deleted_at" from "public"."tasks" t6 where t6."id" = t5."child_id" offset 0
                 ) t6
                where
                 case when w4.d > 10000 then ('joinery_raise:walkDepth' || left(w4.d::text, 0))::integer else 1 end = 1
                 and not strpos(
                  w4.trail,
                  (',' || case when t6."id" < 0 then (
                     '0' || ((10 + length((t6."id" + 9223372036854775807 + 1)::text)) || (t6."id" + 9223372036854775807 + 1)::text))
                    else ((10 + length(t6."id"::text)) || t6."id"::text)
                   end || ',')) > 0
                 and t6."deleted_at" is null)
              select w4.id, w4.d, w4.trail, w4.repeated, case when w4.d > 0 then w4.previous end as previous
              from w4
              where w4.d > 0 limit 100002) r) r
          where case when total > 100000 then ('joinery_raise:paths' || left(total::text, 0))::integer else 1 end = 1 offset 0) d3
         cross join lateral (select t7."id", t7."deleted_at" from "public"."tasks" t7 where t7."id" = d3.id offset 0) t7
        where t7."deleted_at" is null
        order by 1, 2, 3 limit 100001) p8
      order by p8.c0, p8.c1, p8.c2 limit 100001),
     ',') || ']',
    '[' || array_to_string(array(select concat_ws(
        ',', coalesce(to_json(d10.trail::text)::text, 'null'), coalesce((+ d10.d)::text, 'null'), coalesce((+ t14."id")::text, 'null'))
      from (
        select *
        from (
          select r.*, count(*) over () as total
          from (with recursive w11 (id, origin, previous, trail, repeated, d) as (
              select p2.c1, p2.c1, p2.c1, ','::text collate "C", 0, 0
              union all
              select
               t13."id", w11.origin, w11.id,
               (w11.trail || case when t13."id" < 0 then (
                  '0' || ((10 + length((t13."id" + 9223372036854775807 + 1)::text)) || (t13."id" + 9223372036854775807 + 1)::text))
                 else ((10 + length(t13."id"::text)) || t13."id"::text)
                end || ','),
               0, w11.d + 1
              from
               w11
               cross join lateral (
                select t12."parent_id", t12."child_id" from "public"."task_edges" t12 where t12."parent_id" between w11.id and w11.id
                offset 0) t12
               cross join lateral (select t13."id", t13."deleted_at" from "public"."tasks" t13 where t13."id" = t12."child_id" offset 0
               ) t13
              where
               case when w11.d > 10000 then ('joinery_raise:walkDepth' || left(w11.d::text, 0))::integer else 1 end = 1
               and not strpos(
                w11.trail,
                (',' || case when t13."id" < 0 then (
                   '0' || ((10 + length((t13."id" + 9223372036854775807 + 1)::text)) || (t13."id" + 9223372036854775807 + 1)::text))
                  else ((10 + length(t13."id"::text)) || t13."id"::text)
                 end || ',')) > 0
               and t13."deleted_at" is null)
            select w11.id, w11.d, w11.trail, w11.repeated, case when w11.d > 0 then w11.previous end as previous
            from w11
            where w11.d > 0 limit 100002) r) r
        where case when total > 100000 then ('joinery_raise:paths' || left(total::text, 0))::integer else 1 end = 1 offset 0) d10
       cross join lateral (select t14."id" from "public"."tasks" t14 where t14."id" = d10.id offset 0) t14
      order by d10.d, t14."id", d10.trail),
     ',') || ']') as v
  from (select t1."id" as c0, t1."id" as c1 from "public"."tasks" t1 where t1."deleted_at" is null order by 1 limit 1) p2
  order by p2.c0 limit 1) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4), if(d3.trail is null, 'null', json_quote(convert(d3.trail using utf8mb4))), ',',
         (select concat(
            '[',
            coalesce(group_concat(
              concat(concat(cast('' as char(16777216) character set utf8mb4), coalesce(p9.c2, 'null')), ',')
              order by p9.c0, p9.c1 separator ''),
             ''),
            count(*), ']')
          from (
            select t8.`parent_id` as c0, t8.`child_id` as c1, t8.`cost` as c2
            from `task_edges` t8
            where t8.`parent_id` = d3.previous and t8.`child_id` = t7.`id`
            order by t8.`parent_id`, t8.`child_id` limit 1) p9)),
        ',')
       order by d3.d, t7.`id`, d3.trail separator ''),
      ''),
     count(*), ']')
   from (
     select *
     from (
       select r.*, count(*) over () as total
       from (with recursive w4 (id, origin, previous, trail, repeated, d) as (
           select p2.c1, p2.c1, p2.c1, cast(',' as char(1000000) character set ascii), 0, 0
           union all
           select
            t6.`id`, w4.origin, w4.id,
            concat(
             w4.trail,
             convert(case when t6.`id` < 0 then concat(
                '0',
                concat(
                 (10 + length(convert((t6.`id` + 9223372036854775807 + 1) using utf8mb4))),
                 convert((t6.`id` + 9223372036854775807 + 1) using utf8mb4)))
               else concat((10 + length(convert(t6.`id` using utf8mb4))), convert(t6.`id` using utf8mb4))
              end using ascii),
             ','),
            0, w4.d + 1
           from w4 straight_join `task_edges` t5 straight_join `tasks` t6
           where
            case when w4.d > 10000 then (18446744073709551615 + length(concat('joinery_raise:walkDepth', w4.d))) else 1 end = 1
            and not instr(
             w4.trail,
             concat(
              ',',
              convert(case when t6.`id` < 0 then concat(
                 '0',
                 concat(
                  (10 + length(convert((t6.`id` + 9223372036854775807 + 1) using utf8mb4))),
                  convert((t6.`id` + 9223372036854775807 + 1) using utf8mb4)))
                else concat((10 + length(convert(t6.`id` using utf8mb4))), convert(t6.`id` using utf8mb4))
               end using ascii),
              ',')) > 0
            and t5.`parent_id` = w4.id and t6.`id` = t5.`child_id` and t6.`deleted_at` is null
           limit 100002)
         select w4.id, w4.d, w4.trail, w4.repeated, case when w4.d > 0 then w4.previous end as previous
         from w4
         where w4.d > 0 limit 18446744073709551615) r) r
     where case when total > 100000 then (18446744073709551615 + length(concat('joinery_raise:paths', total))) else 1 end = 1
     limit 18446744073709551615) d3
    straight_join `tasks` t7
   where t7.`id` = d3.id and t7.`deleted_at` is null),
  ',',
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4), if(d10.trail is null, 'null', json_quote(convert(d10.trail using utf8mb4))), ',',
         coalesce(d10.d, 'null'), ',', coalesce(t14.`id`, 'null')),
        ',')
       order by d10.d, t14.`id`, d10.trail separator ''),
      ''),
     count(*), ']')
   from (
     select *
     from (
       select r.*, count(*) over () as total
       from (with recursive w11 (id, origin, previous, trail, repeated, d) as (
           select p2.c1, p2.c1, p2.c1, cast(',' as char(1000000) character set ascii), 0, 0
           union all
           select
            t13.`id`, w11.origin, w11.id,
            concat(
             w11.trail,
             convert(case when t13.`id` < 0 then concat(
                '0',
                concat(
                 (10 + length(convert((t13.`id` + 9223372036854775807 + 1) using utf8mb4))),
                 convert((t13.`id` + 9223372036854775807 + 1) using utf8mb4)))
               else concat((10 + length(convert(t13.`id` using utf8mb4))), convert(t13.`id` using utf8mb4))
              end using ascii),
             ','),
            0, w11.d + 1
           from w11 straight_join `task_edges` t12 straight_join `tasks` t13
           where
            case when w11.d > 10000 then (18446744073709551615 + length(concat('joinery_raise:walkDepth', w11.d))) else 1 end = 1
            and not instr(
             w11.trail,
             concat(
              ',',
              convert(case when t13.`id` < 0 then concat(
                 '0',
                 concat(
                  (10 + length(convert((t13.`id` + 9223372036854775807 + 1) using utf8mb4))),
                  convert((t13.`id` + 9223372036854775807 + 1) using utf8mb4)))
                else concat((10 + length(convert(t13.`id` using utf8mb4))), convert(t13.`id` using utf8mb4))
               end using ascii),
              ',')) > 0
            and t12.`parent_id` = w11.id and t13.`id` = t12.`child_id` and t13.`deleted_at` is null
           limit 100002)
         select w11.id, w11.d, w11.trail, w11.repeated, case when w11.d > 0 then w11.previous end as previous
         from w11
         where w11.d > 0 limit 18446744073709551615) r) r
     where case when total > 100000 then (18446744073709551615 + length(concat('joinery_raise:paths', total))) else 1 end = 1
     limit 18446744073709551615) d10
    straight_join `tasks` t14
   where t14.`id` = d10.id)) as v
from (select t1.`id` as c0, t1.`id` as c1 from `tasks` t1 where t1.`deleted_at` is null order by t1.`id` limit 1) p2
order by p2.c0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4), if (d3.trail is null, 'null', json_quote(convert (d3.trail using utf8mb4))), ',',
         (select concat(
            '[',
            coalesce(group_concat(
              concat(concat(cast('' as char(16777216) character set utf8mb4), coalesce(t10.`cost`, 'null')), ',')
              order by t10.`parent_id`, t10.`child_id` separator '' limit 1),
             ''),
            least(count(*), 1), ']')
          from `task_edges` t10
          where t10.`parent_id` = d3.previous and t10.`child_id` = t9.`id`)),
        ',')
       order by d3.d, t9.`id`, d3.trail separator ''),
      ''),
     count(*), ']')
   from (
     select *
     from (
       select r.*, count(*) over (partition by o0) as total
       from (with recursive w6 (o0, id, origin, previous, trail, repeated, budget, d) as (
           select
            t5.`id`, t5.`id`, t5.`id`, t5.`id`, cast(',' as char(1000000) character set ascii), 0,
            (@joinery_w6 := 0) + count(*) over () * 100002, 0
           from (
             select distinct p2.c1 as c0
             from (select t1.`id` as c0, t1.`id` as c1 from `tasks` t1 where t1.`deleted_at` is null order by t1.`id` limit 1) p2) s4
            straight_join `tasks` t5
           where t5.`id` = s4.c0
           union all
           select
            w6.o0, t8.`id`, w6.origin, w6.id,
            concat(
             w6.trail,
             convert (case when t8.`id` < 0 then concat(
                '0',
                concat(
                 (10 + length(convert ((t8.`id` + 9223372036854775807 + 1) using utf8mb4))),
                 convert ((t8.`id` + 9223372036854775807 + 1) using utf8mb4)))
               else concat((10 + length(convert (t8.`id` using utf8mb4))), convert (t8.`id` using utf8mb4))
              end using ascii),
             ','),
            0, w6.budget,
            case
             when (@joinery_w6 := @joinery_w6 + 1) > w6.budget then (18446744073709551615 + length(concat('joinery_raise:paths', w6.d)))
             else w6.d + 1
            end
           from w6 straight_join `task_edges` t7 straight_join `tasks` t8
           where
            case when w6.d > 10000 then (18446744073709551615 + length(concat('joinery_raise:walkDepth', w6.d))) else 1 end = 1
            and not instr(
             w6.trail,
             concat(
              ',',
              convert (case when t8.`id` < 0 then concat(
                 '0',
                 concat(
                  (10 + length(convert ((t8.`id` + 9223372036854775807 + 1) using utf8mb4))),
                  convert ((t8.`id` + 9223372036854775807 + 1) using utf8mb4)))
                else concat((10 + length(convert (t8.`id` using utf8mb4))), convert (t8.`id` using utf8mb4))
               end using ascii),
              ',')) > 0
            and t7.`parent_id` = w6.id and t8.`id` = t7.`child_id` and t8.`deleted_at` is null)
         select w6.o0, w6.id, w6.d, w6.trail, w6.repeated, case when w6.d > 0 then w6.previous end as previous
         from w6
         where w6.d > 0) r) r
     where case when total > 100000 then (18446744073709551615 + length(concat('joinery_raise:paths', total))) else 1 end = 1
     limit 18446744073709551615) d3
    straight_join `tasks` t9
   where d3.o0 = p2.c1 and t9.`id` = d3.id and t9.`deleted_at` is null),
  ',',
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4), if (d11.trail is null, 'null', json_quote(convert (d11.trail using utf8mb4))),
         ',', coalesce(d11.d, 'null'), ',', coalesce(t17.`id`, 'null')),
        ',')
       order by d11.d, t17.`id`, d11.trail separator ''),
      ''),
     count(*), ']')
   from (
     select *
     from (
       select r.*, count(*) over (partition by o0) as total
       from (with recursive w14 (o0, id, origin, previous, trail, repeated, budget, d) as (
           select
            t13.`id`, t13.`id`, t13.`id`, t13.`id`, cast(',' as char(1000000) character set ascii), 0,
            (@joinery_w14 := 0) + count(*) over () * 100002, 0
           from (
             select distinct p2.c1 as c0
             from (select t1.`id` as c0, t1.`id` as c1 from `tasks` t1 where t1.`deleted_at` is null order by t1.`id` limit 1) p2) s12
            straight_join `tasks` t13
           where t13.`id` = s12.c0
           union all
           select
            w14.o0, t16.`id`, w14.origin, w14.id,
            concat(
             w14.trail,
             convert (case when t16.`id` < 0 then concat(
                '0',
                concat(
                 (10 + length(convert ((t16.`id` + 9223372036854775807 + 1) using utf8mb4))),
                 convert ((t16.`id` + 9223372036854775807 + 1) using utf8mb4)))
               else concat((10 + length(convert (t16.`id` using utf8mb4))), convert (t16.`id` using utf8mb4))
              end using ascii),
             ','),
            0, w14.budget,
            case
             when (@joinery_w14 := @joinery_w14 + 1) > w14.budget then (18446744073709551615 + length(concat('joinery_raise:paths', w14.d))
             ) else w14.d + 1
            end
           from w14 straight_join `task_edges` t15 straight_join `tasks` t16
           where
            case when w14.d > 10000 then (18446744073709551615 + length(concat('joinery_raise:walkDepth', w14.d))) else 1 end = 1
            and not instr(
             w14.trail,
             concat(
              ',',
              convert (case when t16.`id` < 0 then concat(
                 '0',
                 concat(
                  (10 + length(convert ((t16.`id` + 9223372036854775807 + 1) using utf8mb4))),
                  convert ((t16.`id` + 9223372036854775807 + 1) using utf8mb4)))
                else concat((10 + length(convert (t16.`id` using utf8mb4))), convert (t16.`id` using utf8mb4))
               end using ascii),
              ',')) > 0
            and t15.`parent_id` = w14.id and t16.`id` = t15.`child_id` and t16.`deleted_at` is null)
         select w14.o0, w14.id, w14.d, w14.trail, w14.repeated, case when w14.d > 0 then w14.previous end as previous
         from w14
         where w14.d > 0) r) r
     where case when total > 100000 then (18446744073709551615 + length(concat('joinery_raise:paths', total))) else 1 end = 1
     limit 18446744073709551615) d11
    straight_join `tasks` t17
   where d11.o0 = p2.c1 and t17.`id` = d11.id)) as v
from (select t1.`id` as c0, t1.`id` as c1 from `tasks` t1 where t1.`deleted_at` is null order by t1.`id` limit 1) p2
order by p2.c0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select concat_ws (
    ',',
    (select '[' || coalesce(group_concat(concat_ws (
         ',', json_quote(cast(d3.trail as text)),
         (
          select '[' || coalesce(group_concat(json_quote(p9.c2), ',' order by p9.c0, p9.c1), '') || ']'
          from (
            select t8."parent_id" as c0, t8."child_id" as c1, t8."cost" as c2
            from "task_edges" t8
            where (random() & 255 or joinery_tick (t8."parent_id")) and t8."parent_id" = d3.previous and t8."child_id" = t7."id"
            order by t8."parent_id", t8."child_id" limit 1) p9)),
        ','
        order by d3.d, t7."id", d3.trail),
       '') || ']'
     from (
       select *
       from (
         select r.*, count(*) over () as total
         from (with recursive w4 (id, origin, previous, trail, repeated, d) as (
             select p2.c1, p2.c1, p2.c1, ',', 0, 0
             union all
             select
              t6."id", w4.origin, w4.id,
              (w4.trail || case when t6."id" < 0 then ('0' || (
                  (10 + length(cast((t6."id" + 9223372036854775807 + 1) as text))) || cast((t6."id" + 9223372036854775807 + 1) as text)))
                else ((10 + length(cast(t6."id" as text))) || cast(t6."id" as text))
               end || ','),
              0, w4.d + 1
             from w4 cross join "task_edges" t5 cross join "tasks" t6
             where
              case when w4.d > 10000 then json_extract('{}', 'joinery_raise:walkDepth' || substr(w4.d, 1, 0)) else 1 end = 1
              and not instr(
               w4.trail,
               (',' || case when t6."id" < 0 then ('0' || (
                   (10 + length(cast((t6."id" + 9223372036854775807 + 1) as text))) || cast((t6."id" + 9223372036854775807 + 1) as text)))
                 else ((10 + length(cast(t6."id" as text))) || cast(t6."id" as text))
                end || ',')) > 0
              and t5."parent_id" = w4.id and (random() & 255 or joinery_tick (t5."parent_id")) and t6."id" = t5."child_id"
              and (random() & 255 or joinery_tick (t6."id")) and t6."deleted_at" is null
             limit 100002)
           select w4.id, w4.d, w4.trail, w4.repeated, case when w4.d > 0 then w4.previous end as previous
           from w4
           where w4.d > 0) r) r
       where case when total > 100000 then json_extract('{}', 'joinery_raise:paths' || substr(total, 1, 0)) else 1 end = 1 limit -1 offset 0
      ) d3 cross join "tasks" t7
     where t7."id" = d3.id and t7."deleted_at" is null),
    (select '[' || coalesce(group_concat(
        concat_ws (',', json_quote(cast(d10.trail as text)), json_quote(d10.d), json_quote(cast(t14."id" as text))), ','
        order by d10.d, t14."id", d10.trail),
       '') || ']'
     from (
       select *
       from (
         select r.*, count(*) over () as total
         from (with recursive w11 (id, origin, previous, trail, repeated, d) as (
             select p2.c1, p2.c1, p2.c1, ',', 0, 0
             union all
             select
              t13."id", w11.origin, w11.id,
              (w11.trail || case when t13."id" < 0 then ('0' || (
                  (10 + length(cast((t13."id" + 9223372036854775807 + 1) as text))) || cast((t13."id" + 9223372036854775807 + 1) as text)))
                else ((10 + length(cast(t13."id" as text))) || cast(t13."id" as text))
               end || ','),
              0, w11.d + 1
             from w11 cross join "task_edges" t12 cross join "tasks" t13
             where
              case when w11.d > 10000 then json_extract('{}', 'joinery_raise:walkDepth' || substr(w11.d, 1, 0)) else 1 end = 1
              and not instr(
               w11.trail,
               (',' || case when t13."id" < 0 then ('0' || (
                   (10 + length(cast((t13."id" + 9223372036854775807 + 1) as text))) || cast((t13."id" + 9223372036854775807 + 1) as text))
                 ) else ((10 + length(cast(t13."id" as text))) || cast(t13."id" as text))
                end || ',')) > 0
              and t12."parent_id" = w11.id and (random() & 255 or joinery_tick (t12."parent_id")) and t13."id" = t12."child_id"
              and (random() & 255 or joinery_tick (t13."id")) and t13."deleted_at" is null
             limit 100002)
           select w11.id, w11.d, w11.trail, w11.repeated, case when w11.d > 0 then w11.previous end as previous
           from w11
           where w11.d > 0) r) r
       where case when total > 100000 then json_extract('{}', 'joinery_raise:paths' || substr(total, 1, 0)) else 1 end = 1 limit -1 offset 0
      ) d10 cross join "tasks" t14
     where t14."id" = d10.id)) as v
  from (
    select t1."id" as c0, t1."id" as c1
    from "tasks" t1
    where (random() & 255 or joinery_tick (t1."id")) and t1."deleted_at" is null
    order by t1."id" limit 1) p2
  order by p2.c0 limit -1 offset 0) r;
