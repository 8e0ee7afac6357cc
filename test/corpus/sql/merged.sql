-- { teams { peopleCount } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select coalesce((+ (
      select count(*)
      from (
        select t4."id" as k0
        from "public"."users" t4
        where t4."team_code" = p2.c1 and t4."deleted_at" is null
        union
        select t6."id" as k0
        from "public"."memberships" t5 cross join "public"."users" t6
        where t5."team_code" = p2.c1 and t6."id" = t5."user_id" and t6."deleted_at" is null
        union
        select t10."id" as k0
        from jsonb_array_elements((
           select jsonb_object_agg(k, v)
           from (
             select (e8.v #>> '{}')::text::text::text as k, jsonb_agg(distinct jsonb_build_array(t7."id"::text)) as v
             from
              "public"."users" t7
              cross join jsonb_array_elements(
               case when jsonb_typeof((t7."options" -> 'team_codes')) = 'array' then (t7."options" -> 'team_codes') end
              ) with ordinality e8 (v, n)
             group by 1) g
           where k is not null) -> p2.c1::text) i9 (v)
         cross join lateral (
          select t10."id", t10."deleted_at", t10."options" from "public"."users" t10 where t10."id" = (i9.v ->> 0)::bigint offset 0) t10
         cross join jsonb_array_elements(
          case when jsonb_typeof((t10."options" -> 'team_codes')) = 'array' then (t10."options" -> 'team_codes') end
         ) with ordinality e11 (v, n)
        where t10."deleted_at" is null and p2.c1 = (e11.v #>> '{}')::text::text) d3
       cross join lateral (select t12."id" from "public"."users" t12 where t12."id" = d3.k0 offset 0) t12))::text,
    'null') as v
  from (select t1."code" as c0, t1."code" as c1 from "public"."teams" t1 order by 1 limit 100001) p2
  order by p2.c0 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  coalesce((
    select count(*)
    from (
      select t4.`id` as k0
      from `users` t4
      where t4.`team_code` = p2.c1 and t4.`deleted_at` is null
      union
      select t6.`id` as k0
      from `memberships` t5 cross join `users` t6
      where t5.`team_code` = p2.c1 and t6.`id` = t5.`user_id` and t6.`deleted_at` is null
      union
      select t10.`id` as k0
      from (select distinct convert(cast(left(convert(convert(
              convert(case when json_type(e8.v) <> 'NULL' then json_unquote(e8.v) end using utf8mb4) collate utf8mb4_bin using utf8mb4
             ) using `utf8mb4`) collate `utf8mb4_bin`,
            100) as char(100)) using `utf8mb4`) collate `utf8mb4_bin` as k,
         t7.`id` as c0
        from
         `users` t7
         cross join json_table(
          case when json_type(json_extract(t7.`options`, '$."team_codes"')) = 'ARRAY' then json_extract(t7.`options`, '$."team_codes"') end,
          '$[*]' columns (n for ordinality, v json path '$')) e8) i9
       straight_join `users` t10
       cross join json_table(
        case when json_type(json_extract(t10.`options`, '$."team_codes"')) = 'ARRAY' then json_extract(t10.`options`, '$."team_codes"') end,
        '$[*]' columns (n for ordinality, v json path '$')) e11
      where
       i9.k = convert(cast(left(p2.c1, 100) as char(100)) using `utf8mb4`) collate `utf8mb4_bin` and t10.`id` = i9.c0
       and t10.`deleted_at` is null
       and p2.c1 = convert(
        convert(convert(case when json_type(e11.v) <> 'NULL' then json_unquote(e11.v) end using utf8mb4) collate utf8mb4_bin using utf8mb4
        ) using `utf8mb4`) collate `utf8mb4_bin`) d3
     straight_join `users` t12
    where t12.`id` = d3.k0),
   'null')) as v
from (select t1.`code` as c0, t1.`code` as c1 from `teams` t1 order by t1.`code` limit 100001) p2
order by p2.c0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  coalesce((
    select count(*)
    from (
      select t5.`code` as o0, t6.`id` as k0
      from
       (select distinct p2.c1 as c0 from (select t1.`code` as c0, t1.`code` as c1 from `teams` t1 order by t1.`code` limit 100001) p2) s4
       straight_join `teams` t5 cross join `users` t6
      where t5.`code` = s4.c0 and t6.`team_code` = t5.`code` and t6.`deleted_at` is null
      union
      select t8.`code` as o0, t10.`id` as k0
      from
       (select distinct p2.c1 as c0 from (select t1.`code` as c0, t1.`code` as c1 from `teams` t1 order by t1.`code` limit 100001) p2) s7
       straight_join `teams` t8 cross join `memberships` t9 cross join `users` t10
      where t8.`code` = s7.c0 and t9.`team_code` = t8.`code` and t10.`id` = t9.`user_id` and t10.`deleted_at` is null
      union
      select t12.`code` as o0, t16.`id` as k0
      from
       (select distinct p2.c1 as c0 from (select t1.`code` as c0, t1.`code` as c1 from `teams` t1 order by t1.`code` limit 100001) p2) s11
       straight_join `teams` t12
       cross join (select distinct convert (cast(left (convert (convert (
              convert (case when json_type(e14.v) <> 'NULL' then json_unquote(e14.v) end using utf8mb4) collate utf8mb4_bin using utf8mb4
             ) using `utf8mb4`) collate `utf8mb4_bin`,
            100) as char(100)) using `utf8mb4`) collate `utf8mb4_bin` as k,
         t13.`id` as c0
        from
         `users` t13
         cross join json_table (
          case
           when json_type(json_extract(case when json_valid(t13.`options`) then convert (t13.`options` using utf8mb4) end, '$."team_codes"')
           ) = 'ARRAY' then json_extract(
            case when json_valid(t13.`options`) then convert (t13.`options` using utf8mb4) end, '$."team_codes"')
          end, '$[*]' columns (n for ordinality, v json path '$')) e14) i15
       straight_join `users` t16
       cross join json_table (
        case
         when json_type(json_extract(case when json_valid(t16.`options`) then convert (t16.`options` using utf8mb4) end, '$."team_codes"')
         ) = 'ARRAY' then json_extract(case when json_valid(t16.`options`) then convert (t16.`options` using utf8mb4) end, '$."team_codes"'
         )
        end, '$[*]' columns (n for ordinality, v json path '$')) e17
      where
       t12.`code` = s11.c0 and i15.k = convert (cast(left (t12.`code`, 100) as char(100)) using `utf8mb4`) collate `utf8mb4_bin`
       and t16.`id` = i15.c0 and t16.`deleted_at` is null
       and t12.`code` = convert (
        convert (convert (case when json_type(e17.v) <> 'NULL' then json_unquote(e17.v) end using utf8mb4) collate utf8mb4_bin using utf8mb4
        ) using `utf8mb4`) collate `utf8mb4_bin`) d3
     straight_join `users` t18
    where d3.o0 = p2.c1 and t18.`id` = d3.k0),
   'null')) as v
from (select t1.`code` as c0, t1.`code` as c1 from `teams` t1 order by t1.`code` limit 100001) p2
order by p2.c0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select json_quote((
     select count(*)
     from (
       select t4."id" as k0
       from "users" t4
       where (random() & 255 or joinery_tick (t4."id")) and t4."team_code" = p2.c1 and t4."deleted_at" is null
       union
       select t6."id" as k0
       from "memberships" t5 cross join "users" t6
       where
        (random() & 255 or joinery_tick (t5."id")) and t5."team_code" = p2.c1 and (random() & 255 or joinery_tick (t6."id"))
        and t6."id" = t5."user_id" and t6."deleted_at" is null
       union
       select t10."id" as k0
       from (with kept as materialized (
           select distinct cast(case when e8.type in ('true', 'false') then e8.type else e8.value || '' end as text) as k, t7."id" as c0
           from
            "users" t7
            cross join json_each(
             case
              when json_type((case when json_valid(t7."options", 5) then t7."options" end -> '$."team_codes"')
              ) = 'array' then (case when json_valid(t7."options", 5) then t7."options" end -> '$."team_codes"')
             end) e8
           where (random() & 255 or joinery_tick (t7."id")))
         select *
         from kept) i9
        cross join "users" t10
        cross join json_each(
         case
          when json_type((case when json_valid(t10."options", 5) then t10."options" end -> '$."team_codes"')
          ) = 'array' then (case when json_valid(t10."options", 5) then t10."options" end -> '$."team_codes"')
         end) e11
       where
        i9.k = p2.c1 and t10."id" = i9.c0 and t10."deleted_at" is null
        and p2.c1 = cast(case when e11.type in ('true', 'false') then e11.type else e11.value || '' end as text)) d3
      cross join "users" t12
     where t12."id" = d3.k0)) as v
  from (
    select t1."code" as c0, t1."code" as c1 from "teams" t1 where (random() & 255 or joinery_tick (t1."code")) order by t1."code"
    limit 100001) p2
  order by p2.c0 limit -1 offset 0) r;
