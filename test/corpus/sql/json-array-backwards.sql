-- { teams { watchers { name } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select '[' || array_to_string(array(
     select coalesce(to_json(t9."name"::text)::text, 'null')
     from (
       select t7."id" as k0
       from jsonb_array_elements((
          select jsonb_object_agg(k, v)
          from (
            select (e5.v #>> '{}')::text::text::text as k, jsonb_agg(distinct jsonb_build_array(t4."id"::text)) as v
            from
             "public"."users" t4
             cross join jsonb_array_elements(
              case when jsonb_typeof((t4."options" -> 'team_codes')) = 'array' then (t4."options" -> 'team_codes') end
             ) with ordinality e5 (v, n)
            group by 1) g
          where k is not null) -> p2.c1::text) i6 (v)
        cross join lateral (
         select t7."id", t7."deleted_at", t7."options" from "public"."users" t7 where t7."id" = (i6.v ->> 0)::bigint offset 0) t7
        cross join jsonb_array_elements(
         case when jsonb_typeof((t7."options" -> 'team_codes')) = 'array' then (t7."options" -> 'team_codes') end
        ) with ordinality e8 (v, n)
       where t7."deleted_at" is null and p2.c1 = (e8.v #>> '{}')::text::text
       group by 1) d3
      cross join lateral (select t9."id", t9."name" from "public"."users" t9 where t9."id" = d3.k0 offset 0) t9
     order by t9."id" limit 100001),
    ',') || ']' as v
  from (select t1."code" as c0, t1."code" as c1 from "public"."teams" t1 order by 1 limit 100001) p2
  order by p2.c0 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(
        concat(cast('' as char(16777216) character set utf8mb4), if(t9.`name` is null, 'null', json_quote(convert(t9.`name` using utf8mb4)))
        ), ',')
       order by t9.`id` separator ''),
      ''),
     count(*), ']')
   from (
     select t7.`id` as k0
     from (select distinct convert(cast(left(convert(
            convert(convert(case when json_type(e5.v) <> 'NULL' then json_unquote(e5.v) end using utf8mb4) collate utf8mb4_bin using utf8mb4
            ) using `utf8mb4`) collate `utf8mb4_bin`,
           100) as char(100)) using `utf8mb4`) collate `utf8mb4_bin` as k,
        t4.`id` as c0
       from
        `users` t4
        cross join json_table(
         case when json_type(json_extract(t4.`options`, '$."team_codes"')) = 'ARRAY' then json_extract(t4.`options`, '$."team_codes"') end,
         '$[*]' columns (n for ordinality, v json path '$')) e5) i6
      straight_join `users` t7
      cross join json_table(
       case when json_type(json_extract(t7.`options`, '$."team_codes"')) = 'ARRAY' then json_extract(t7.`options`, '$."team_codes"') end,
       '$[*]' columns (n for ordinality, v json path '$')) e8
     where
      i6.k = convert(cast(left(p2.c1, 100) as char(100)) using `utf8mb4`) collate `utf8mb4_bin` and t7.`id` = i6.c0
      and t7.`deleted_at` is null
      and p2.c1 = convert(
       convert(convert(case when json_type(e8.v) <> 'NULL' then json_unquote(e8.v) end using utf8mb4) collate utf8mb4_bin using utf8mb4
       ) using `utf8mb4`) collate `utf8mb4_bin`
     group by 1) d3
    straight_join `users` t9
   where t9.`id` = d3.k0)) as v
from (select t1.`code` as c0, t1.`code` as c1 from `teams` t1 order by t1.`code` limit 100001) p2
order by p2.c0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4), if (t11.`name` is null, 'null', json_quote(convert (t11.`name` using utf8mb4)))
        ), ',')
       order by t11.`id` separator ''),
      ''),
     count(*), ']')
   from (
     select t5.`code` as o0, t9.`id` as k0
     from
      (select distinct p2.c1 as c0 from (select t1.`code` as c0, t1.`code` as c1 from `teams` t1 order by t1.`code` limit 100001) p2) s4
      straight_join `teams` t5
      cross join (select distinct convert (cast(left (convert (convert (
             convert (case when json_type(e7.v) <> 'NULL' then json_unquote(e7.v) end using utf8mb4) collate utf8mb4_bin using utf8mb4
            ) using `utf8mb4`) collate `utf8mb4_bin`,
           100) as char(100)) using `utf8mb4`) collate `utf8mb4_bin` as k,
        t6.`id` as c0
       from
        `users` t6
        cross join json_table (
         case
          when json_type(json_extract(case when json_valid(t6.`options`) then convert (t6.`options` using utf8mb4) end, '$."team_codes"')
          ) = 'ARRAY' then json_extract(case when json_valid(t6.`options`) then convert (t6.`options` using utf8mb4) end, '$."team_codes"')
         end, '$[*]' columns (n for ordinality, v json path '$')) e7) i8
      straight_join `users` t9
      cross join json_table (
       case
        when json_type(json_extract(case when json_valid(t9.`options`) then convert (t9.`options` using utf8mb4) end, '$."team_codes"')
        ) = 'ARRAY' then json_extract(case when json_valid(t9.`options`) then convert (t9.`options` using utf8mb4) end, '$."team_codes"')
       end, '$[*]' columns (n for ordinality, v json path '$')) e10
     where
      t5.`code` = s4.c0 and i8.k = convert (cast(left (t5.`code`, 100) as char(100)) using `utf8mb4`) collate `utf8mb4_bin`
      and t9.`id` = i8.c0 and t9.`deleted_at` is null
      and t5.`code` = convert (
       convert (convert (case when json_type(e10.v) <> 'NULL' then json_unquote(e10.v) end using utf8mb4) collate utf8mb4_bin using utf8mb4
       ) using `utf8mb4`) collate `utf8mb4_bin`
     group by 1, 2) d3
    straight_join `users` t11
   where d3.o0 = p2.c1 and t11.`id` = d3.k0)) as v
from (select t1.`code` as c0, t1.`code` as c1 from `teams` t1 order by t1.`code` limit 100001) p2
order by p2.c0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select (
    select '[' || coalesce(group_concat(json_quote(cast(t9."name" as text)), ',' order by t9."id"), '') || ']'
    from (
      select t7."id" as k0
      from (with kept as materialized (
          select distinct cast(case when e5.type in ('true', 'false') then e5.type else e5.value || '' end as text) as k, t4."id" as c0
          from
           "users" t4
           cross join json_each(
            case
             when json_type((case when json_valid(t4."options", 5) then t4."options" end -> '$."team_codes"')
             ) = 'array' then (case when json_valid(t4."options", 5) then t4."options" end -> '$."team_codes"')
            end) e5
          where (random() & 255 or joinery_tick (t4."id")))
        select *
        from kept) i6
       cross join "users" t7
       cross join json_each(
        case
         when json_type((case when json_valid(t7."options", 5) then t7."options" end -> '$."team_codes"')
         ) = 'array' then (case when json_valid(t7."options", 5) then t7."options" end -> '$."team_codes"')
        end) e8
      where
       i6.k = p2.c1 and t7."id" = i6.c0 and t7."deleted_at" is null
       and p2.c1 = cast(case when e8.type in ('true', 'false') then e8.type else e8.value || '' end as text)
      group by 1) d3
     cross join "users" t9
    where t9."id" = d3.k0) as v
  from (
    select t1."code" as c0, t1."code" as c1 from "teams" t1 where (random() & 255 or joinery_tick (t1."code")) order by t1."code"
    limit 100001) p2
  order by p2.c0 limit -1 offset 0) r;
