-- { teams { watchers { name } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select '[' || array_to_string(array(
     select coalesce(to_json(users_9."name"::text)::text, 'null')
     from (
       select users_7."id" as key_0
       from jsonb_array_elements((
          select jsonb_object_agg(k, v)
          from (
            select (options_elements_5.v #>> '{}')::text::text::text as k, jsonb_agg(distinct jsonb_build_array(users_4."id"::text)) as v
            from
             "public"."users" users_4
             cross join jsonb_array_elements(
              case when jsonb_typeof((users_4."options" -> 'team_codes')) = 'array' then (users_4."options" -> 'team_codes') end
             ) with ordinality options_elements_5 (v, n)
            group by 1) g
          where k is not null) -> teams_page_2.code_1::text) options_keys_6 (v)
        cross join lateral (
         select users_7."id", users_7."deleted_at", users_7."options"
         from "public"."users" users_7
         where users_7."id" = (options_keys_6.v ->> 0)::bigint offset 0) users_7
        cross join jsonb_array_elements(
         case when jsonb_typeof((users_7."options" -> 'team_codes')) = 'array' then (users_7."options" -> 'team_codes') end
        ) with ordinality options_elements_8 (v, n)
       where users_7."deleted_at" is null and teams_page_2.code_1 = (options_elements_8.v #>> '{}')::text::text
       group by 1) users_keys_3
      cross join lateral (select users_9."id", users_9."name" from "public"."users" users_9 where users_9."id" = users_keys_3.key_0 offset 0
      ) users_9
     order by users_9."id" limit 100001),
    ',') || ']' as v
  from (select teams_1."code" as sort_0, teams_1."code" as code_1 from "public"."teams" teams_1 order by 1 limit 100001) teams_page_2
  order by teams_page_2.sort_0 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if(users_9.`name` is null, 'null', json_quote(convert(users_9.`name` using utf8mb4)))),
        ',')
       order by users_9.`id` separator ''),
      ''),
     count(*), ']')
   from (
     select users_7.`id` as key_0
     from (select distinct convert(cast(left(convert(convert(
             convert(case when json_type(options_elements_5.v) <> 'NULL' then json_unquote(options_elements_5.v) end using utf8mb4
             ) collate utf8mb4_bin using utf8mb4) using `utf8mb4`) collate `utf8mb4_bin`,
           100) as char(100)) using `utf8mb4`) collate `utf8mb4_bin` as named,
        users_4.`id` as key_0
       from
        `users` users_4
        cross join json_table(
         case
          when json_type(json_extract(users_4.`options`, '$."team_codes"')) = 'ARRAY' then json_extract(users_4.`options`, '$."team_codes"')
         end, '$[*]' columns (n for ordinality, v json path '$')) options_elements_5) options_keys_6
      straight_join `users` users_7
      cross join json_table(
       case
        when json_type(json_extract(users_7.`options`, '$."team_codes"')) = 'ARRAY' then json_extract(users_7.`options`, '$."team_codes"')
       end, '$[*]' columns (n for ordinality, v json path '$')) options_elements_8
     where
      options_keys_6.named = convert(cast(left(teams_page_2.code_1, 100) as char(100)) using `utf8mb4`) collate `utf8mb4_bin`
      and users_7.`id` = options_keys_6.key_0 and users_7.`deleted_at` is null
      and teams_page_2.code_1 = convert(convert(
        convert(case when json_type(options_elements_8.v) <> 'NULL' then json_unquote(options_elements_8.v) end using utf8mb4
        ) collate utf8mb4_bin using utf8mb4) using `utf8mb4`) collate `utf8mb4_bin`
     group by 1) users_keys_3
    straight_join `users` users_9
   where users_9.`id` = users_keys_3.key_0)) as v
from (select teams_1.`code` as sort_0, teams_1.`code` as code_1 from `teams` teams_1 order by teams_1.`code` limit 100001) teams_page_2
order by teams_page_2.sort_0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if (users_11.`name` is null, 'null', json_quote(convert (users_11.`name` using utf8mb4)))),
        ',')
       order by users_11.`id` separator ''),
      ''),
     count(*), ']')
   from (
     select teams_5.`code` as origin_0, users_9.`id` as key_0
     from (
       select distinct teams_page_2.code_1 as key_0
       from
        (select teams_1.`code` as sort_0, teams_1.`code` as code_1 from `teams` teams_1 order by teams_1.`code` limit 100001) teams_page_2
      ) teams_origins_4 straight_join `teams` teams_5
      cross join (select distinct convert (cast(left (convert (convert (
             convert (case when json_type(options_elements_7.v) <> 'NULL' then json_unquote(options_elements_7.v) end using utf8mb4
             ) collate utf8mb4_bin using utf8mb4) using `utf8mb4`) collate `utf8mb4_bin`,
           100) as char(100)) using `utf8mb4`) collate `utf8mb4_bin` as named,
        users_6.`id` as key_0
       from
        `users` users_6
        cross join json_table (case when json_type(
           json_extract(case when json_valid(users_6.`options`) then convert (users_6.`options` using utf8mb4) end, '$."team_codes"')
          ) = 'ARRAY' then json_extract(
           case when json_valid(users_6.`options`) then convert (users_6.`options` using utf8mb4) end, '$."team_codes"')
         end, '$[*]' columns (n for ordinality, v json path '$')) options_elements_7) options_keys_8
      straight_join `users` users_9
      cross join json_table (case when json_type(
         json_extract(case when json_valid(users_9.`options`) then convert (users_9.`options` using utf8mb4) end, '$."team_codes"')
        ) = 'ARRAY' then json_extract(
         case when json_valid(users_9.`options`) then convert (users_9.`options` using utf8mb4) end, '$."team_codes"')
       end, '$[*]' columns (n for ordinality, v json path '$')) options_elements_10
     where
      teams_5.`code` = teams_origins_4.key_0
      and options_keys_8.named = convert (cast(left (teams_5.`code`, 100) as char(100)) using `utf8mb4`) collate `utf8mb4_bin`
      and users_9.`id` = options_keys_8.key_0 and users_9.`deleted_at` is null
      and teams_5.`code` = convert (convert (
        convert (case when json_type(options_elements_10.v) <> 'NULL' then json_unquote(options_elements_10.v) end using utf8mb4
        ) collate utf8mb4_bin using utf8mb4) using `utf8mb4`) collate `utf8mb4_bin`
     group by 1, 2) users_keys_3
    straight_join `users` users_11
   where users_keys_3.origin_0 = teams_page_2.code_1 and users_11.`id` = users_keys_3.key_0)) as v
from (select teams_1.`code` as sort_0, teams_1.`code` as code_1 from `teams` teams_1 order by teams_1.`code` limit 100001) teams_page_2
order by teams_page_2.sort_0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select (
    select '[' || coalesce(group_concat(json_quote(cast(users_9."name" as text)), ',' order by users_9."id"), '') || ']'
    from (
      select users_7."id" as key_0
      from (with kept as materialized (select distinct cast(
            case when options_elements_5.type in ('true', 'false') then options_elements_5.type else options_elements_5.value || ''
            end as text) as named,
           users_4."id" as key_0
          from
           "users" users_4
           cross join json_each(
            case
             when json_type((case when json_valid(users_4."options", 5) then users_4."options" end -> '$."team_codes"')
             ) = 'array' then (case when json_valid(users_4."options", 5) then users_4."options" end -> '$."team_codes"')
            end) options_elements_5
          where (random() & 255 or joinery_tick (users_4."id")))
        select *
        from kept) options_keys_6
       cross join "users" users_7
       cross join json_each(
        case
         when json_type((case when json_valid(users_7."options", 5) then users_7."options" end -> '$."team_codes"')
         ) = 'array' then (case when json_valid(users_7."options", 5) then users_7."options" end -> '$."team_codes"')
        end) options_elements_8
      where
       options_keys_6.named = teams_page_2.code_1 and users_7."id" = options_keys_6.key_0 and users_7."deleted_at" is null
       and teams_page_2.code_1 = cast(
        case when options_elements_8.type in ('true', 'false') then options_elements_8.type else options_elements_8.value || '' end as text
       )
      group by 1) users_keys_3
     cross join "users" users_9
    where users_9."id" = users_keys_3.key_0) as v
  from (
    select teams_1."code" as sort_0, teams_1."code" as code_1
    from "teams" teams_1
    where (random() & 255 or joinery_tick (teams_1."code"))
    order by teams_1."code" limit 100001) teams_page_2
  order by teams_page_2.sort_0 limit -1 offset 0) r;
